/* The image's role and board in words, for the emulator. It stays in the ELF file and is not flashed. */
__attribute__((section(".inkrail"), used)) static const char description[] = IMAGE_LABEL;
