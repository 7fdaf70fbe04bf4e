//! Proof that the built-in DTD declares what the official one does.

use std::collections::BTreeMap;

use super::{Dtd, Grammar, Purpose, Variant};

const OFFICIAL: &str = "/usr/share/xml/w3c-sgml-lib/schema/dtd/IETF";

/// The grammar in words. Two DTDs number their elements differently, so the numbers are replaced by names.
fn describe(grammar: &Grammar) -> BTreeMap<String, String> {
    let by_name = |text: String| {
        let mut text = text;
        for id in grammar.element_ids() {
            text = text.replace(&format!("{id:?}"), grammar.element_name(id));
        }
        text
    };
    let mut all = BTreeMap::new();
    for id in grammar.element_ids() {
        let element = grammar.element(id);
        let rules = (element.omit_start, element.omit_end, &element.content, &element.inclusions, &element.exclusions);
        let attributes =
            element.attributes.iter().map(|known| (grammar.attribute_name(known.name), &known.kind, &known.default));
        let text = format!("{} {:?}", by_name(format!("{rules:?}")), attributes.collect::<Vec<_>>());
        all.insert(format!("element {}", grammar.element_name(id)), text);
    }
    all.extend(grammar.entities.iter().map(|(name, entity)| (format!("entity {name}"), format!("{entity:?}"))));
    all.extend(grammar.parameters.keys().map(|name| (format!("parameter {name}"), String::new())));
    all
}

#[test]
fn the_built_in_dtd_declares_the_same_as_the_official_one() {
    let read = |file: &str| {
        let path = format!("{OFFICIAL}/{file}");
        std::fs::read(&path).unwrap_or_else(|error| panic!("{path}: {error}; install Debian's w3c-sgml-lib"))
    };
    // The official files are read with no help from the built-in ones.
    let folder = std::env::temp_dir().join(format!("html2x-official-{}", std::process::id()));
    std::fs::create_dir_all(&folder).unwrap();
    let variants =
        [("html.dtd", 2, false), ("html-s.dtd", 2, true), ("html-1.dtd", 1, false), ("html-1s.dtd", 1, true)];
    for file in variants.iter().map(|variant| variant.0).chain(["ISOlat1.ent"]) {
        std::fs::write(folder.join(file), read(file)).unwrap();
    }
    let catalog = r#"PUBLIC "-//IETF//DTD HTML 2.0//EN" html.dtd
        PUBLIC "-//IETF//DTD HTML 2.0 Level 1//EN" html-1.dtd
        PUBLIC "ISO 8879-1986//ENTITIES Added Latin 1//EN//HTML" ISOlat1.ent"#;
    std::fs::write(folder.join("catalog"), catalog).unwrap();

    for (file, level, strict) in variants {
        // The official entity set has the proposed entities as well.
        let purpose = Purpose::Converting(Variant { level, strict });
        let mut official = describe(&Dtd::load(folder.join(file)).unwrap().grammar(purpose, None).unwrap());
        official.retain(|name, _| !matches!(name.as_str(), "parameter html" | "parameter html-1"));
        let ours = describe(&Dtd::default().grammar(purpose, None).unwrap());
        assert!(official.len() > 100, "{file} was not read");
        assert_eq!(ours.keys().collect::<Vec<_>>(), official.keys().collect::<Vec<_>>(), "{file}");
        for (name, declaration) in &official {
            assert_eq!(&ours[name], declaration, "{name} in {file}");
        }
    }
    std::fs::remove_dir_all(folder).unwrap();
}
