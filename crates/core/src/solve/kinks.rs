//! The moments at which a delay brings back an earlier kink. Steps end on them. Each echo is one derivative
//! smoother than the last, so only the first few matter.

#[derive(Clone, Debug)]
pub struct Kinks {
    /// The distinct delays above zero, shortest first.
    delays: Vec<f64>,
    echoes: u8,
    /// Each with the number of echoes still to come; the next is last.
    pending: Vec<(f64, u8)>,
}

impl Kinks {
    pub fn new(delays: &[f64]) -> Kinks {
        let mut delays: Vec<f64> = delays.iter().copied().filter(|&delay| delay > 0.0).collect();
        delays.sort_by(f64::total_cmp);
        delays.dedup();
        // With many delays the sums multiply; error control copes with the smoother ones.
        let echoes = match delays.len() {
            0..=4 => 5,
            5..=10 => 3,
            11..=30 => 2,
            _ => 1,
        };
        Kinks { delays, echoes, pending: Vec::new() }
    }

    pub fn shortest_delay(&self) -> f64 {
        self.delays.first().copied().unwrap_or(f64::INFINITY)
    }

    /// Notes that a rate has jumped.
    pub fn add(&mut self, t: f64) {
        self.echo(t, self.echoes);
    }

    fn echo(&mut self, t: f64, echoes: u8) {
        for delay in self.delays.iter().filter(|_| echoes > 0) {
            let (time, near) = (t + delay, 16.0 * f64::EPSILON * (t.abs() + delay));
            let at = self.pending.partition_point(|(other, _)| *other > time + near);
            match self.pending.get_mut(at).filter(|(other, _)| *other >= time - near) {
                Some((_, left)) => *left = (echoes - 1).max(*left),
                None => self.pending.insert(at, (time, echoes - 1)),
            }
        }
    }

    /// The first kink after `t`.
    pub fn after(&mut self, t: f64) -> f64 {
        while let Some((time, echoes)) = self.pending.pop_if(|(time, _)| *time <= t) {
            self.echo(time, echoes);
        }
        self.pending.last().map_or(f64::INFINITY, |(time, _)| *time)
    }
}
