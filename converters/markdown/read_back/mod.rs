//! Checks Markdown against the page, by reading it with pulldown-cmark. Whatever is added is a difference too: words,
//! fields, tags, and syntax that shows as text.

mod expected;
mod found;

use super::super::layout::labels;
use super::{front_matter, links};
use crate::from_markdown::{Field, split_front_matter};
use crate::verify::Account;
use crate::{Document, Error};

pub(super) fn verify(page: &Document, output: &str, body_only: bool) -> Result<(), Error> {
    let (mut expected, mut found) = (Account::with_capacity(output.len()), Account::with_capacity(output.len()));
    let (fields_found, body) = split_front_matter(output);
    if !body_only {
        fields(&front_matter::fields(page), &mut expected);
    }
    fields(&fields_found, &mut found);
    expected::blocks(page.blocks(), &mut expected);
    found::read(body, &mut found)?;
    expected.compare(&found)
}

fn fields(fields: &[Field<'_>], account: &mut Account) {
    for field in fields {
        account.mark(if field.is_nested { "meta" } else { "field" }, &field.name);
        account.literal(&field.value);
        account.gap();
    }
}

fn link(address: &str, title: &str, account: &mut Account) {
    account.mark("link", &links::canonical(address));
    tooltip(title, account);
}

fn image(address: &str, title: &str, account: &mut Account) {
    account.mark("image", address);
    tooltip(title, account);
}

fn whole_image([address, alt, title]: [&str; 3], account: &mut Account) {
    image(address, title, account);
    account.words(&labels::one_line(alt));
    account.end_mark();
}

fn tooltip(title: &str, account: &mut Account) {
    if !title.is_empty() {
        account.mark("title", &labels::one_line(title));
    }
}

fn anchor(name: &str, account: &mut Account) {
    if !name.is_empty() {
        account.mark("name", name);
    }
}
