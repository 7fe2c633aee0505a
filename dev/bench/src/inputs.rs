//! The inputs of the programs that have twins. Their work is roughly in proportion to the scale.

use std::io::{self, Write};

/// For each character of its input: three nested counts of 12, and then that character's successor.
const BRAINFUCK: &str = ",[>++++++++++++[>++++++++++++[>++++++++++++[>+<-]<-]<-]<+.,]";

/// A sun and four planets: a position, a velocity and a mass for each.
const BODIES: &str = "\
0 0 0 0 0 0 39.478
5.2 0 0.1 0 2.755 -0.02 0.0377
0 -9.5 -0.3 2.038 0 0.01 0.0113
-19.2 0 0.2 0 -1.434 0 0.0017
0 30.1 -0.5 -1.145 0 0.03 0.002
";

/// A share of the full work.
#[derive(Clone, Copy)]
pub(crate) struct Scale(pub(crate) f64);

impl Scale {
    pub(crate) const FULL: Self = Self(1.0);

    /// The size for a program whose work grows as the size to the given power.
    fn size(self, full: u32, power: f64) -> u64 {
        (f64::from(full) * self.0.powf(power.recip())).round().max(1.0) as u64
    }
}

pub(crate) fn write_input(program: &str, scale: Scale, file: &mut dyn Write) -> io::Result<()> {
    let mut random = fastrand::Rng::with_seed(1);
    let linear = |full| scale.size(full, 1.0);
    match program {
        "numbers" => writeln!(file, "{}", linear(1_000_000)),
        "total" => (0..linear(600_000)).try_for_each(|_| writeln!(file, "{}", random.u32(..1_000_000))),
        "wc" | "reverse" => write_prose(linear(10_000_000), &mut random, file),
        "sieve" => write_counted(linear(200), || random.u32(49_000..51_000), file),
        "brainfuck" => write!(file, "{BRAINFUCK}!{}", letters(linear(2_400), &mut random)),
        "primecount" => writeln!(file, "{}", scale.size(400_000, 1.4)),
        "mandelbrot" => writeln!(file, "{} {} 250", scale.size(600, 2.0), scale.size(240, 2.0)),
        "insertion-sort" => write_counted(scale.size(20_000, 2.0), || random.u32(..1_000_000), file),
        "queens" => write_counted(linear(200), || 8, file),
        "bank" => writeln!(file, "{} 2024", linear(2_500_000)),
        "life" => writeln!(file, "{}", linear(1_000)),
        "matrix" => writeln!(file, "{}", scale.size(400, 3.0)),
        "coprimes" => writeln!(file, "{}", scale.size(1_500, 2.0)),
        "knapsack" => writeln!(file, "{}", linear(5_000)),
        "heapsort" => writeln!(file, "{}", linear(500_000)),
        "pi" => writeln!(file, "{}", scale.size(1_250, 2.0)),
        "walk" | "pipeline" => writeln!(file, "{}", linear(5_000_000)),
        "interest" => writeln!(file, "{}", linear(40_000)),
        "philosophers" => writeln!(file, "{}", linear(400_000)),
        "workers" => (0..linear(700_000)).try_for_each(|_| writeln!(file, "{}", random.u32(1..=50))),
        "calculator" => (0..linear(120_000)).try_for_each(|_| writeln!(file, "{}", calculation(&mut random))),
        "fannkuch" => writeln!(file, "12 {}", linear(1_000_000)),
        "lcs" => (0..2).try_for_each(|_| writeln!(file, "{}", bases(scale.size(3_000, 2.0), &mut random))),
        "monte-carlo" => writeln!(file, "{}", linear(6_000_000)),
        "nbody" => write!(file, "{} 5\n{BODIES}", linear(100_000)),
        "sudoku" => (0..linear(600)).try_for_each(|_| writeln!(file, "{}", sudoku(&mut random))),
        _ => Err(io::Error::other(format!("{program} has no input"))),
    }
}

fn write_counted(count: u64, mut next: impl FnMut() -> u32, file: &mut dyn Write) -> io::Result<()> {
    writeln!(file, "{count}")?;
    (0..count).try_for_each(|_| writeln!(file, "{}", next()))
}

fn letters(count: u64, random: &mut fastrand::Rng) -> String {
    (0..count).map(|_| random.lowercase()).collect()
}

/// Lines of made-up words, of about `size` characters in all.
fn write_prose(size: u64, random: &mut fastrand::Rng, file: &mut dyn Write) -> io::Result<()> {
    let mut written = 0;
    while written < size {
        let words: Vec<_> = (0..random.u32(1..15)).map(|_| letters(random.u64(1..10), random)).collect();
        let line = words.join(" ") + ".\n";
        file.write_all(line.as_bytes())?;
        written += line.len() as u64;
    }
    Ok(())
}

fn bases(count: u64, random: &mut fastrand::Rng) -> String {
    (0..count).map(|_| ['a', 'c', 'g', 't'][random.usize(..4)]).collect()
}

/// An expression, of which a few end in a mistake.
fn calculation(random: &mut fastrand::Rng) -> String {
    let mistake = if random.u32(..20) == 0 { ["", " +", ")", " $"][random.usize(..4)] } else { "" };
    expression(3, random) + mistake
}

fn expression(depth: u32, random: &mut fastrand::Rng) -> String {
    if depth == 0 || random.u32(..6) == 0 {
        return format!("{}{}", if random.u32(..4) == 0 { "-" } else { "" }, random.u32(..100));
    }
    let operator = ['+', '-', '*', '/'][random.usize(..4)];
    let text = format!("{} {operator} {}", expression(depth - 1, random), expression(depth - 1, random));
    match random.u32(..4) {
        0 => format!("-({text})"),
        1 | 2 => format!("({text})"),
        _ => text,
    }
}

/// A solved grid with its digits, rows and columns shuffled, and 50 squares emptied.
fn sudoku(random: &mut fastrand::Rng) -> String {
    let mut shuffled = |count: usize| {
        let mut items: Vec<_> = (0..count).collect();
        random.shuffle(&mut items);
        items
    };
    let [rows, columns] = [(); 2].map(|()| {
        let bands = shuffled(3).into_iter();
        bands.flat_map(|band| shuffled(3).into_iter().map(move |line| 3 * band + line)).collect::<Vec<_>>()
    });
    let (digits, ranks) = (shuffled(9), shuffled(81));
    let square = |index: usize| {
        let (row, column) = (rows[index / 9], columns[index % 9]);
        let digit = digits[(3 * (row % 3) + row / 3 + column) % 9];
        if ranks[index] < 50 { '.' } else { char::from(b'1' + digit as u8) }
    };
    (0..81).map(square).collect()
}
