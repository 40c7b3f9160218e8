use std::hint::black_box;
use std::time::{Duration, Instant};

/// Brackets the part of a batch that counts.
pub type Meter<'a> = &'a mut dyn FnMut(&mut dyn FnMut());

/// Something to measure, on inputs that are built and dropped outside the measurement.
pub struct Work(Box<dyn FnMut(usize, Meter<'_>)>);

impl Work {
    pub fn new<R>(mut run: impl FnMut() -> R + 'static) -> Self {
        Self::on(|| (), move |()| run())
    }

    pub fn on<I, R>(
        input: impl Fn() -> I + 'static,
        mut run: impl FnMut(&mut I) -> R + 'static,
    ) -> Self {
        Self(Box::new(move |count, meter| {
            let mut inputs: Vec<I> = (0..count).map(|_| input()).collect();
            meter(&mut || {
                inputs.iter_mut().for_each(|input| drop(black_box(run(black_box(input)))))
            });
        }))
    }

    pub fn run(&mut self, count: usize, meter: Meter<'_>) {
        (self.0)(count, meter);
    }

    pub fn time(&mut self, count: usize) -> Duration {
        let mut elapsed = Duration::ZERO;
        self.run(count, &mut |batch| {
            let start = Instant::now();
            batch();
            elapsed = start.elapsed();
        });
        elapsed
    }
}
