//! The speeds as a bar chart.

const ROW: usize = 26;
const LABELS: f64 = 230.0;
const LONGEST_BAR: f64 = 400.0;

pub fn svg(speeds: &[(&str, f64)]) -> String {
    let mut bars: Vec<_> = speeds.iter().filter(|(name, _)| !name.contains(',') && !name.starts_with("scan")).collect();
    bars.sort_by(|a, b| b.1.total_cmp(&a.1));
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"720\" height=\"{}\" font-family=\"sans-serif\" font-size=\"14\">\n\
         <title>Speed in memory on one thread</title>\n<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n",
        ROW * bars.len() + 16
    );
    for (index, (name, speed)) in bars.iter().enumerate() {
        let (top, length) = (8 + ROW * index, LONGEST_BAR * speed / bars[0].1);
        let (baseline, colour) = (top + 15, if name.starts_with("html2x") { "#1f5fa8" } else { "#9aa3ad" });
        svg += &format!(
            "<text x=\"{}\" y=\"{baseline}\" text-anchor=\"end\">{name}</text>\
             <rect x=\"{LABELS}\" y=\"{top}\" width=\"{length:.0}\" height=\"20\" fill=\"{colour}\"/>\
             <text x=\"{:.0}\" y=\"{baseline}\">{speed:.0} MB/s</text>\n",
            LABELS - 8.0,
            LABELS + length + 6.0
        );
    }
    svg + "</svg>\n"
}
