//! `stopwatch lsp`

use std::io::{Read, Write};
use std::net::{Ipv4Addr, TcpStream};
use std::os::unix::net::UnixStream;
use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::{Args, ValueHint};
use rustix::io::Errno;
use rustix::process::{Pid, test_kill_process};
use stopwatch_lsp::{Ending, Folder, Platform};
use stopwatch_rtlib::status;

use crate::scratch::Scratch;
use crate::streams;

const EXAMPLES: &str = "\
Examples:
  stopwatch lsp   The command to give your editor for .sw files";

/// Serve an editor over the Language Server Protocol, on standard input and output
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Lsp {
    /// Use standard input and output, which is the default
    #[arg(long, conflicts_with_all = ["pipe", "socket", "port"])]
    stdio: bool,

    /// Connect to the editor's socket file instead
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath, conflicts_with_all = ["socket", "port"])]
    pipe: Option<PathBuf>,

    /// Connect to the editor's port on this machine instead
    #[arg(long, value_name = "PORT")]
    socket: Option<Option<u16>>,

    /// The port of --socket, as some editors give it
    #[arg(long)]
    port: Option<u16>,

    /// End when this process does
    #[arg(long = "clientProcessId", value_name = "ID")]
    client_process: Option<u32>,

    /// Refuse the extensions: texts, characters, `use` of a file and `use instant`
    #[arg(long)]
    strict: bool,
}

impl Lsp {
    pub(crate) fn execute(self) -> Result<u8> {
        if let Some(file) = &self.pipe {
            let link = UnixStream::connect(file).with_context(|| format!("cannot connect to `{}`", file.display()))?;
            self.serve(link.try_clone()?, link)
        } else if self.socket.is_some() || self.port.is_some() {
            let port = self.socket.flatten().or(self.port).context("`--socket` needs a port")?;
            let link = TcpStream::connect((Ipv4Addr::LOCALHOST, port))
                .with_context(|| format!("cannot connect to port {port}"))?;
            self.serve(link.try_clone()?, link)
        } else {
            self.serve(streams::stdin(), streams::stdout())
        }
    }

    fn serve(&self, input: impl Read + Send + 'static, output: impl Write) -> Result<u8> {
        let make_folder = || Some(Box::new(Scratch::new().ok()?) as Folder);
        let platform = Platform { make_folder, is_running, client_process: self.client_process };
        let ending =
            stopwatch_lsp::serve_with(platform, self.strict, input, output).context("the link to the editor broke")?;
        Ok(if ending == Ending::Orderly { status::SUCCESS } else { status::FAILURE })
    }
}

fn is_running(process: u32) -> bool {
    let process = process.try_into().ok().and_then(Pid::from_raw);
    process.is_some_and(|process| test_kill_process(process) != Err(Errno::SRCH))
}
