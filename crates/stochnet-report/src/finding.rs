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
                "Among {shapes} shapes, the mean root price differs most in {}, by {}: from {} \
                 with shape {} to {} with shape {}.",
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
    let mut sentences = Vec::from_iter(main_gap(study, finding).map(|gap| verdict(finding, gap)));
    let (tests, significant) = (finding.tests, finding.significant);
    if tests > 1 {
        let level = 100.0 * Finding::LEVEL;
        let uncorrected = match finding.significant_alone {
            alone if alone > significant => format!("; without it, {alone} would"),
            _ => String::new(),
        };
        sentences.push(format!(
            "Of the {tests} tests between two shapes, {significant} found a difference at the \
             {level}% level after Holm's correction for making so many{uncorrected}."
        ));
    }
    if tests > 0 && significant == 0 && finding.constant_differences == 0 {
        sentences.push(format!(
            "That does not show that the shapes agree: {} trees of each may be too few to tell.",
            study.repeats()
        ));
    }
    (!sentences.is_empty()).then(|| sentences.join(" "))
}

fn verdict(finding: &Finding, gap: &Gap) -> String {
    let subject = match finding.widest_gaps.len() {
        1 => "That gap".to_owned(),
        _ => format!("The gap of {}", percent(gap.share)),
    };
    let Some(p) = gap.corrected_p_value else {
        return format!("{subject} was the same for every seed.");
    };
    let verdict = match p <= Finding::LEVEL {
        true => "is more than the luck of the seeds explains",
        false => "could be the luck of the seeds",
    };
    let correction = match finding.tests {
        1 => String::new(),
        tests => format!(", corrected for {tests} tests"),
    };
    format!("{subject} {verdict} (p-value {}{correction}).", p_value(p))
}

fn of_seeds(study: &Study, finding: &Finding) -> String {
    if study.repeats() == 1 {
        return "With one tree of each shape, the study tests nothing, and does not \
                show how far the seed moves a price."
            .into();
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
        "From seed to seed, the price varies most with shape {shape} in {region}: a \
         standard deviation of {} around {}.",
        number(most.sd),
        number(most.mean)
    );
    if let Some(least) = &finding.least_scatter {
        text += &match least.sd {
            0.0 => format!(" With shape {}, no price varies.", least.shape),
            sd => format!(
                " It varies least with shape {}, by at most {}.",
                least.shape,
                number(sd)
            ),
        };
    }
    text
}
