//! The language server. It answers one message at a time, and checks a document again whenever it changes.

// The protocol.
mod capabilities;
mod positions;
mod rpc;
mod server;
mod transport;

// An open text.
mod buffer;
mod document;

// The features.
mod completion;
mod edits;
mod highlight;
mod hints;
mod navigation;
mod printed;
mod rename;

use std::io::{self, BufReader, Read, Write};

pub use document::Settings;
use rpc::Message;
pub use server::Phase;
use server::Server;

/// Serves one client until it says `exit` or goes away, and tells how far it had got.
pub fn serve(input: impl Read, mut output: impl Write, settings: Settings) -> io::Result<Phase> {
    let (mut input, mut server) = (BufReader::new(input), Server::new(settings));
    while let Some(frame) = transport::read(&mut input)? {
        match Message::new(frame) {
            Message::Notification { method, .. } if method == "exit" => break,
            message => server.receive(message),
        }
        server.outbox.drain(..).try_for_each(|message| transport::write(&mut output, &message))?;
    }
    Ok(server.phase)
}
