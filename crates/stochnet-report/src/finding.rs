//! A study's finding, in sentences.

use hydro_plan::{Finding, Gap, Scatter, Study};

use crate::format::{Figures, number, p_value, percent};

/// What a study shows, as a few short paragraphs: how far the shape moves a root price, whether
/// chance explains that, how far the seed moves it, and what none of it proves. They put
/// [`Study::finding`] into words, so there are none until the study is complete.
pub fn study_finding(study: &Study) -> Vec<String> {
    let Some(finding) = study.finding() else {
        return Vec::new();
    };
    let paragraphs = [
        Some(of_shapes(study, &finding)),
        of_chance(study, &finding),
        Some(of_seeds(study, &finding)),
        Some(
            "A stable price need not be a right one. All these trees condense the same scenarios, \
             so they can all miss the same droughts and agree on a wrong price."
                .to_owned(),
        ),
    ];
    paragraphs.into_iter().flatten().collect()
}

/// The widest gap at the case's own discount.
fn main_gap<'a>(study: &Study, finding: &'a Finding) -> Option<&'a Gap> {
    (finding.widest_gaps.first()).filter(|gap| gap.discount == study.discounts()[0])
}

fn of_shapes(study: &Study, finding: &Finding) -> String {
    let shapes = study.shapes().len();
    if shapes == 1 {
        return "With one shape, the study cannot say whether the shape of the tree matters."
            .into();
    }
    let mut text = match main_gap(study, finding) {
        None => format!("All {shapes} shapes give the same mean root prices."),
        Some(gap) => {
            // Two digits of the difference, so that the ends never look alike.
            let money = Figures::fitting([gap.high - gap.low], 2);
            format!(
                "Among {shapes} shapes, the mean root price differs most in {}, by {}: from {} with {} to {} with {}.",
                gap.region,
                percent(gap.share),
                money.text(gap.low),
                gap.low_shape,
                money.text(gap.high),
                gap.high_shape
            )
        }
    };
    if let Some(gap) =
        (finding.widest_gaps.last()).filter(|gap| gap.discount != study.discounts()[0])
    {
        let share = percent(gap.share);
        text += &format!(
            " Without the discount, the widest gap is {share}, in {}.",
            gap.region
        );
    }
    text
}

fn of_chance(study: &Study, finding: &Finding) -> Option<String> {
    if finding.widest_gaps.is_empty() || study.repeats() == 1 {
        return None;
    }
    let mut sentences = Vec::new();
    if let Some(gap) = main_gap(study, finding) {
        let (region, correction) = (
            &gap.region,
            match finding.tests {
                1 => String::new(),
                tests => format!(", corrected for {tests} tests"),
            },
        );
        let gap_name = match finding.widest_gaps.len() {
            1 => format!("The gap in {region}"),
            _ => format!("With the discount, the gap in {region}"),
        };
        sentences.push(match gap.corrected_p_value {
            None => format!("{gap_name} was the same for every seed."),
            Some(p) => {
                let verdict = match p <= Finding::LEVEL {
                    true => "is more than chance explains",
                    false => "could be chance",
                };
                format!("{gap_name} {verdict} (p-value {}{correction}).", p_value(p))
            }
        });
    }
    if finding.tests > 1 {
        sentences.push(format!(
            "Of the {} tests between two shapes, {} found a difference at the {}% level, or {} before Holm's correction for making so many.",
            finding.tests,
            finding.significant,
            100.0 * Finding::LEVEL,
            finding.significant_alone
        ));
    }
    if finding.tests > 0 && finding.significant == 0 && finding.constant_differences == 0 {
        sentences.push(format!(
            "That does not show that the shapes agree: {} trees of each may be too few to tell.",
            study.repeats()
        ));
    }
    (!sentences.is_empty()).then(|| sentences.join(" "))
}

fn of_seeds(study: &Study, finding: &Finding) -> String {
    if study.repeats() == 1 {
        return "With one tree of each shape, the study tests nothing, and does not show how far the seed moves a price.".into();
    }
    let Some(most) = &finding.most_scatter else {
        return match study.discounts().len() {
            1 => "No root price changed from one seed to another.",
            _ => "With the discount, no root price changed from one seed to another.",
        }
        .into();
    };
    let Scatter { shape, region, .. } = most;
    let mut text = format!(
        "From seed to seed, the price varies most with {shape} in {region}: a standard deviation of {} around {}.",
        number(most.sd),
        number(most.mean)
    );
    if let Some(least) = &finding.least_scatter {
        text += &match least.sd {
            0.0 => format!(" With {}, no price varies.", least.shape),
            sd => format!(
                " The steadiest shape is {}, with at most {}.",
                least.shape,
                number(sd)
            ),
        };
    }
    text
}
