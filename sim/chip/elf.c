/* Reads the flashed segments of an ELF file, and the role and board that it was built for. */
#include <elf.h>
#include <string.h>

#include "sim/chip/formats.h"

/* The firmware's build puts "ROLE BOARD" in this section, which is not flashed. */
#define TARGET_SECTION ".inkrail"
#define TARGET_BYTES 80

#define CUT_SHORT "the ELF file is cut short"

struct file {
    const uint8_t *bytes;
    size_t length;
};

static bool contains(const struct file *file, uint64_t offset, uint64_t length)
{
    return offset <= file->length && length <= file->length - offset;
}

static bool copy_out(const struct file *file, uint64_t offset, void *to, size_t length)
{
    if (!contains(file, offset, length))
        return false;
    memcpy(to, file->bytes + offset, length);
    return true;
}

static const char *place_segments(struct sim_firmware *firmware, const struct file *file,
                                  const Elf32_Ehdr *header)
{
    for (uint64_t i = 0; i < header->e_phnum; i++) {
        Elf32_Phdr segment;
        if (!copy_out(file, header->e_phoff + i * sizeof segment, &segment, sizeof segment))
            return CUT_SHORT;
        if (segment.p_type != PT_LOAD || segment.p_filesz == 0)
            continue;
        if (!contains(file, segment.p_offset, segment.p_filesz))
            return CUT_SHORT;
        const char *problem =
            firmware_place(firmware, segment.p_paddr, file->bytes + segment.p_offset, segment.p_filesz);
        if (problem)
            return problem;
    }
    return NULL;
}

static bool find_target(const struct file *file, const Elf32_Ehdr *header, char target[TARGET_BYTES])
{
    Elf32_Shdr names, section;
    if (!copy_out(file, header->e_shoff + (uint64_t)header->e_shstrndx * sizeof names, &names, sizeof names))
        return false;
    for (uint64_t i = 0; i < header->e_shnum; i++) {
        char name[sizeof TARGET_SECTION];
        if (!copy_out(file, header->e_shoff + i * sizeof section, &section, sizeof section))
            return false;
        if (copy_out(file, (uint64_t)names.sh_offset + section.sh_name, name, sizeof name) &&
            memcmp(name, TARGET_SECTION, sizeof name) == 0)
            return section.sh_size < TARGET_BYTES &&
                   copy_out(file, section.sh_offset, target, section.sh_size);
    }
    return false;
}

static const char *parse_target(struct sim_firmware *firmware, const char *target)
{
    static const char *const roles[] = {
        [SIM_FIRMWARE_BOOT] = "boot ",
        [SIM_FIRMWARE_TAG] = "tag ",
        [SIM_FIRMWARE_WIRED_TAG] = "wired-tag ",
        [SIM_FIRMWARE_AP] = "ap ",
    };
    for (enum sim_firmware_role role = SIM_FIRMWARE_BOOT; role <= SIM_FIRMWARE_AP; role++) {
        size_t length = strlen(roles[role]);
        if (strncmp(target, roles[role], length) == 0) {
            firmware->role = role;
            return sim_board_parse(&firmware->board, target + length) ? NULL : "it is for an unknown board";
        }
    }
    return "it is for an unknown role";
}

const char *firmware_parse_elf(struct sim_firmware *firmware, const uint8_t *bytes, size_t length)
{
    const struct file file = {bytes, length};
    Elf32_Ehdr header;
    if (!copy_out(&file, 0, &header, sizeof header))
        return CUT_SHORT;
    if (header.e_ident[EI_CLASS] != ELFCLASS32 || header.e_ident[EI_DATA] != ELFDATA2LSB ||
        header.e_machine != EM_ARM || header.e_type != ET_EXEC)
        return "it is not a program for 32-bit Arm";
    /* Unicorn would run such instructions, but the nRF52811 has no FPU and the others start with it off. */
    if (header.e_flags & EF_ARM_ABI_FLOAT_HARD)
        return "it uses floating-point instructions";
    const char *problem = place_segments(firmware, &file, &header);
    if (problem)
        return problem;
    char target[TARGET_BYTES] = "";
    if (!find_target(&file, &header, target))
        return "it is not Inkrail firmware: no " TARGET_SECTION " section names its board";
    return parse_target(firmware, target);
}
