//! `Options`: each setting reaches each end.

#![cfg(feature = "codec")]

mod datagrams;
mod dictionaries;
mod settings;

use gelasia::Options;
use gelasia::described::Dictionary;
use gelasia::options::{Described, Format};

fn line(order: u32) -> String {
    format!("GET /orders/{order} took 12.50 ms")
}

fn dictionary() -> Dictionary {
    Dictionary::learn((0..50).map(line)).unwrap()
}

/// Each way of writing the described format, plain and checked.
fn all_described() -> impl Iterator<Item = Options<Described>> {
    let from_dictionary = Options::described().with_dictionary(&dictionary());
    let version_2 = [Options::compressed(), from_dictionary.clone()].map(Options::with_version_2);
    let plain = [Options::described(), Options::compressed(), from_dictionary].into_iter().chain(version_2);
    plain.flat_map(|options| [options.clone(), options.checked()]).inspect(|options| println!("{options:?}"))
}

fn frames(options: &Options<impl Format>, orders: std::ops::Range<u32>) -> Vec<Vec<u8>> {
    frames_from(options.sender(), orders)
}

fn frames_from(mut sender: gelasia::stream::Sender, orders: std::ops::Range<u32>) -> Vec<Vec<u8>> {
    let frame = |order| {
        let mut frame = Vec::new();
        assert_eq!(sender.encode(&line(order), &mut frame).unwrap(), frame.len());
        frame
    };
    orders.map(frame).collect()
}
