/* The image's role, board and refits as text, from which the emulator learns what hardware to model. The
 * section stays in the ELF file and is not flashed. */
__attribute__((section(".inkrail"), used)) static const char description[] = IMAGE_DESCRIPTION;
