//! The text of a distribution. One that is read has sane moments, and prints as itself.

#![no_main]

use prob_dist::Dist;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let Ok(dist) = text.parse::<Dist>() else {
        return;
    };
    assert!(dist.mean().is_finite() && dist.variance() >= 0.0, "{dist}");
    assert!((0.0..=1.0).contains(&dist.cdf(dist.mean())), "{dist}");
    assert!(dist.support().contains(&dist.quantile(0.3)), "{dist}");
    assert_eq!(dist.to_string().parse::<Dist>().unwrap(), dist);
});
