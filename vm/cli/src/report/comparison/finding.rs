//! What the report opens with: its finding, and what a reader needs to follow the tables.

use atoll_vm::Barrier;

use super::sections::{grouped, percent};
use super::{Comparison, Cost};
use crate::measure::{Estimate, Measurement};

const BACKGROUND: &str = "\
A barrier checks each store of a reference. `stack` and `display` do that in software, and the other three are models\n\
of a picoJava-II processor that does it in hardware, and traps to software where it is in doubt.\n\
\"The paper\" is M. T. Higuera-Toledano, Hardware support for detecting illegal references in a multiapplication\n\
real-time Java environment, ACM Transactions on Embedded Computing Systems 5(4), 2006.";

impl Comparison<'_> {
    pub(super) fn opening(&self) -> Vec<String> {
        let mut paragraphs = vec![self.modelled_finding()];
        paragraphs.extend(self.measured.map(measured_finding));
        paragraphs.push(BACKGROUND.to_owned());
        paragraphs
    }

    fn modelled_finding(&self) -> String {
        if self.totals.stores == 0 {
            return "The run stores no reference, so no barrier has anything to check.".to_owned();
        }
        let cheapest = |is_hardware: bool| {
            let costs = Barrier::ALL.into_iter().zip(&self.totals.barriers);
            let of_kind = costs.filter(|(barrier, _)| barrier.is_hardware() == is_hardware).map(|(_, cost)| cost);
            of_kind.min_by_key(|cost| cost.cycles).expect("there are barriers of both kinds")
        };
        let (hardware, software) = (cheapest(true), cheapest(false));
        let (winner, loser, kind, other_kind) = if hardware.cycles < software.cycles {
            (hardware, software, "hardware", "software")
        } else {
            (software, hardware, "software", "hardware")
        };
        let Cost { name, mean_cycles, .. } = winner;
        format!(
            "On these {} stores, {kind} is cheapest: `{name}` takes {mean_cycles:.2} modelled cycles a store,\n\
            and the best in {other_kind}, `{}`, takes {:.2}.",
            grouped(self.totals.stores),
            loser.name,
            loser.mean_cycles,
        )
    }
}

fn measured_finding(measurement: &Measurement) -> String {
    let Estimate { median, low, high } = measurement.display_to_stack;
    let times = if (low..=high).contains(&1.0) {
        "On this processor, the difference between `display` and `stack` is within the noise.".to_owned()
    } else {
        format!("On this processor, the run takes {median:.2} times as long under `display` as under `stack`.")
    };
    match measurement.removed_share {
        Some(share) => format!("{times}\nThe compiler removed {} of the checks in compiled code.", percent(share)),
        None => format!("{times}\nNo store was made by compiled code: the run is too short, or stores too seldom."),
    }
}
