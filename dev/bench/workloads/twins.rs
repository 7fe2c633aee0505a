//! The scheduling workloads and a simulation as one would write them on tokio's paused clock.
//! Usage: `tokio-twins NAME < input`
//!
//! A second of Stopwatch is a millisecond here, which is one tick of tokio's timer.

use std::cell::RefCell;
use std::io::{self, BufWriter, StdoutLock, Write};
use std::rc::Rc;
use std::time::Duration;

use anyhow::{Context, Result, bail};
use tokio::runtime::Builder;
use tokio::sync::{Mutex, mpsc};
use tokio::task::{JoinSet, LocalSet};
use tokio::time::{Instant, sleep, timeout};

#[derive(Clone)]
struct World {
    end: Instant,
    output: Rc<RefCell<BufWriter<StdoutLock<'static>>>>,
}

impl World {
    /// Writes `character` unless the run is over, and tells whether it did.
    fn out(&self, character: char) -> io::Result<bool> {
        let in_time = Instant::now() <= self.end;
        if in_time {
            self.output.borrow_mut().write_all(character.encode_utf8(&mut [0; 4]).as_bytes())?;
        }
        Ok(in_time)
    }
}

async fn tick(world: World, period: u64, letter: char) -> io::Result<()> {
    loop {
        sleep(Duration::from_millis(period)).await;
        if !world.out(letter)? {
            return Ok(());
        }
    }
}

async fn client(world: World, works: [u64; 2], limit: u64) -> io::Result<()> {
    for work in works.into_iter().cycle() {
        let attempt = timeout(Duration::from_millis(limit), sleep(Duration::from_millis(work))).await;
        if !world.out(if attempt.is_ok() { 'y' } else { 'n' })? {
            break;
        }
    }
    Ok(())
}

/// Gives the jobs that it has done, those that it has given up, and how long it has worked.
async fn worker(jobs: Rc<Mutex<mpsc::Receiver<u64>>>) -> [u128; 3] {
    const LIMIT: Duration = Duration::from_millis(40);
    const IDLE: Duration = Duration::from_millis(1000);
    let [mut done, mut dropped, mut worked] = [0; 3];
    while let Ok(Some(job)) = timeout(IDLE, async { jobs.lock().await.recv().await }).await {
        let began = Instant::now();
        match timeout(LIMIT, sleep(Duration::from_millis(job))).await {
            Ok(()) => done += 1,
            Err(_) => dropped += 1,
        }
        worked += began.elapsed().as_millis();
    }
    [done, dropped, worked]
}

/// The model of `instant/workers.sw`.
async fn workers(input: &str) -> Result<()> {
    let (sender, receiver) = mpsc::channel(8);
    let (receiver, mut tasks) = (Rc::new(Mutex::new(receiver)), JoinSet::new());
    for _ in 0..4 {
        tasks.spawn_local(worker(Rc::clone(&receiver)));
    }
    for job in input.split_whitespace() {
        sender.send(job.parse()?).await?;
    }
    let tallies = tasks.join_all().await;
    let [done, dropped, worked] = [0, 1, 2].map(|index| tallies.iter().map(|tally| tally[index]).sum::<u128>());
    Ok(writeln!(io::stdout(), "{done} {dropped} {worked}")?)
}

async fn run(workload: &str, input: &str) -> Result<()> {
    if workload == "workers" {
        return workers(input).await;
    }
    let mut keys = input.chars();
    let hundreds = u64::from(keys.next().context("the input is empty")?);
    let output = Rc::new(RefCell::new(BufWriter::with_capacity(1 << 16, io::stdout().lock())));
    let world = World { end: Instant::now() + Duration::from_millis(100 * hundreds), output };
    let mut tasks = JoinSet::new();
    match workload {
        "tickers" => {
            for (period, letter) in [(2, 'a'), (3, 'b'), (5, 'c'), (7, 'd')] {
                tasks.spawn_local(tick(world.clone(), period, letter));
            }
        }
        "races" => {
            for (works, limit) in [([2, 9], 5), ([3, 8], 7), ([4, 6], 1_000_000_000)] {
                tasks.spawn_local(client(world.clone(), works, limit));
            }
        }
        "crowd" => {
            for period in keys {
                tasks.spawn_local(tick(world.clone(), period.into(), period));
            }
        }
        _ => bail!("no workload is called `{workload}`"),
    }
    tasks.join_all().await.into_iter().collect::<io::Result<()>>()?;
    Ok(world.output.borrow_mut().flush()?)
}

fn main() -> Result<()> {
    let workload = std::env::args().nth(1).context("name a workload")?;
    let input = io::read_to_string(io::stdin())?;
    let runtime = Builder::new_current_thread().enable_time().start_paused(true).build()?;
    LocalSet::new().block_on(&runtime, run(&workload, &input))
}
