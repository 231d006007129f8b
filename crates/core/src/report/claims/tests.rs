use super::{Verdict, check};
use crate::library::PAPERS;
use crate::task::finish;

/// A claim has a reason exactly when it differs, so the data states the verdict that each row must have.
#[test]
fn every_claim_has_its_verdict() {
    let (mut report, mut wrong) = (String::new(), Vec::new());
    for paper in PAPERS {
        report += &format!("== {}\n", paper.id);
        for claim in paper.sections.iter().flat_map(|section| section.claims) {
            let row = finish(check(claim)).unwrap_or_else(|error| panic!("{}: {error}", claim.says));
            report += &format!("{:?} | {} | {} | {}\n", row.verdict, claim.says, row.printed, row.computed);
            wrong.extend(((row.verdict == Verdict::Differs) == claim.reason.is_empty()).then_some(claim.says));
        }
    }
    insta::assert_snapshot!(report);
    assert_eq!(wrong, [""; 0]);
}
