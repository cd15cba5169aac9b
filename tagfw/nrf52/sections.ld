/* Every image's layout. The build defines FLASH_START, FLASH_LIMIT, RAM_LIMIT and STACK_BYTES, so an
 * image that outgrows its limits fails to link. */
MEMORY
{
    FLASH (rx) : ORIGIN = FLASH_START, LENGTH = FLASH_LIMIT
    RAM (rw) : ORIGIN = 0x20000000, LENGTH = RAM_LIMIT
}

/* Named, so that the ELF's own headers stay out of what is flashed. */
PHDRS
{
    text PT_LOAD;
    data PT_LOAD;
}

ENTRY(startup)

SECTIONS
{
    .text :
    {
        KEEP(*(.image_header))
        KEEP(*(.vectors))
        *(.text .text.* .rodata .rodata.*)
        . = ALIGN(4);
    } > FLASH :text

    /* Lowest in RAM, so that an overflow faults instead of overwriting variables. */
    .stack (NOLOAD) :
    {
        . += STACK_BYTES;
        stack_top = .;
    } > RAM :NONE

    .data :
    {
        data_start = .;
        *(.data .data.*)
        . = ALIGN(4);
        data_end = .;
    } > RAM AT > FLASH :data
    data_image = LOADADDR(.data);
    image_length = data_image + SIZEOF(.data) - FLASH_START;

    .bss (NOLOAD) :
    {
        bss_start = .;
        *(.bss .bss.* COMMON)
        bss_end = .;
    } > RAM AT > RAM :NONE

    .inkrail 0 (INFO) : { KEEP(*(.inkrail)) }

    /DISCARD/ : { *(.ARM.exidx*) }
}
