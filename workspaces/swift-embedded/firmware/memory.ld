ENTRY(_start)

SECTIONS {
  /* Where a Raspberry Pi loads a 64-bit kernel. */
  . = 0x80000;
  .text : { KEEP(*(.text.start)) *(.text*) }
  .rodata : { *(.rodata*) }
  .data : { *(.data*) *(.got*) }
  .bss (NOLOAD) : ALIGN(8) {
    bss_start = .;
    *(.bss*)
    . = ALIGN(8);
    bss_end = .;
  }
  /DISCARD/ : { *(.swift*) *(.eh_frame*) }
}
