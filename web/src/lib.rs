//! What `site/worker.js` calls. An instance serves one request: the worker fills two buffers, runs it, and reads the reply.
//!
//! Three exports are less to keep than a generator of bindings, whose program must match its crate's version.

mod request;

use std::cell::RefCell;

thread_local! {
    /// The request as JSON, which the reply replaces; and the bytes of a file.
    static BUFFERS: RefCell<[Vec<u8>; 2]> = RefCell::default();
}

/// Gives a buffer this length, and returns its address.
#[expect(unsafe_code)]
#[unsafe(no_mangle)]
pub extern "C" fn reserve(buffer: usize, length: usize) -> *mut u8 {
    BUFFERS.with_borrow_mut(|buffers| {
        buffers[buffer].resize(length, 0);
        buffers[buffer].as_mut_ptr()
    })
}

/// Returns the length of the reply.
#[expect(unsafe_code)]
#[unsafe(no_mangle)]
pub extern "C" fn run() -> usize {
    BUFFERS.with_borrow_mut(|[text, file]| {
        *text = request::reply(text, file).to_string().into_bytes();
        text.len()
    })
}

/// The address of the reply.
#[expect(unsafe_code)]
#[unsafe(no_mangle)]
pub extern "C" fn reply() -> *const u8 {
    BUFFERS.with_borrow(|buffers| buffers[0].as_ptr())
}
