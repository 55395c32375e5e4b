//! The stack, and the Linux calls by which the program answers under qemu.

use core::arch::asm;

const PAINTED: usize = 32 << 10;
const PAINT: u32 = 0xa5c3_5a3c;

/// Paints the free stack, runs `work`, and finds the deepest word that has changed.
#[inline(never)]
pub fn stack_taken_by(work: &mut dyn FnMut()) -> usize {
    let (top, untouched): (usize, usize);
    // SAFETY: nothing lives below the stack pointer, and qemu maps megabytes there.
    unsafe {
        asm!(
            "mov {top}, sp", "sub {at}, {top}, {len}", "2:", "str {paint}, [{at}], #4", "cmp {at}, {top}", "bne 2b",
            top = out(reg) top, at = out(reg) _, len = const PAINTED, paint = in(reg) PAINT,
        );
    }
    core::hint::black_box(work)();
    // SAFETY: it reads the same memory, up to the return address that `work` pushed at the latest.
    unsafe {
        asm!(
            "2:", "ldr {word}, [{at}, #4]!", "cmp {word}, {paint}", "beq 2b",
            at = inout(reg) top - PAINTED => untouched, word = out(reg) _, paint = in(reg) PAINT,
        );
    }
    top - untouched
}

/// Writes `figures` to the standard output as raw words.
pub fn exit_with(figures: &[usize], is_success: bool) -> ! {
    // SAFETY: `write` only reads `figures`, and `exit` does not return.
    unsafe {
        asm!(
            "mov r7, #4", "svc #0", "mov r0, r3", "mov r7, #1", "svc #0",
            in("r0") 1, in("r1") figures.as_ptr(), in("r2") size_of_val(figures), in("r3") u32::from(!is_success),
            options(noreturn),
        )
    }
}

#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    exit_with(&[], false)
}
