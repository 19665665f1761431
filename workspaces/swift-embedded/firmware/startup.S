// The first instructions of the image, and the few things that Swift cannot say.

.section .text.start
.global _start
_start:
    // Only core 0 goes on.
    mrs x0, mpidr_el1
    tst x0, #3
    b.ne halt

    // The stack grows down from the image.
    adr x0, _start
    mov sp, x0

    ldr x0, =bss_start
    ldr x1, =bss_end
clear:
    cmp x0, x1
    b.hs start_swift
    str xzr, [x0], #8
    b clear

start_swift:
    bl main
halt:
    wfi
    b halt

.text
.global read_register, write_register, processor_id
read_register:
    ldr w0, [x0]
    ret
write_register:
    str w1, [x0]
    ret
processor_id:
    mrs x0, midr_el1
    ret
