/* Reads the flashed segments of an ELF file, and the role and board that it was built for. */
#include <elf.h>
#include <string.h>

#include "sim/chip/formats.h"

/* The firmware's build puts "ROLE BOARD" in this section, which is not flashed. */
#define LABEL_SECTION ".inkrail"
#define LABEL_BYTES 80

#define CUT_SHORT "the ELF file is cut short"

struct file {
    const uint8_t *bytes;
    size_t length;
};

static bool holds(const struct file *file, uint64_t offset, uint64_t length)
{
    return offset <= file->length && length <= file->length - offset;
}

static bool copy_out(const struct file *file, uint64_t offset, void *to, size_t length)
{
    if (!holds(file, offset, length))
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
        if (!holds(file, segment.p_offset, segment.p_filesz))
            return CUT_SHORT;
        const char *fault =
            firmware_place(firmware, segment.p_paddr, file->bytes + segment.p_offset, segment.p_filesz);
        if (fault)
            return fault;
    }
    return NULL;
}

static bool find_label(const struct file *file, const Elf32_Ehdr *header, char label[LABEL_BYTES])
{
    Elf32_Shdr names, section;
    if (!copy_out(file, header->e_shoff + (uint64_t)header->e_shstrndx * sizeof names, &names, sizeof names))
        return false;
    for (uint64_t i = 0; i < header->e_shnum; i++) {
        char name[sizeof LABEL_SECTION];
        if (!copy_out(file, header->e_shoff + i * sizeof section, &section, sizeof section))
            return false;
        if (copy_out(file, (uint64_t)names.sh_offset + section.sh_name, name, sizeof name) &&
            memcmp(name, LABEL_SECTION, sizeof name) == 0)
            return section.sh_size < LABEL_BYTES && copy_out(file, section.sh_offset, label, section.sh_size);
    }
    return false;
}

static const char *parse_label(struct sim_firmware *firmware, const char *label)
{
    static const char *const roles[] = {
        [SIM_FIRMWARE_BOOT] = "boot ",
        [SIM_FIRMWARE_TAG] = "tag ",
        [SIM_FIRMWARE_WIRED_TAG] = "wired-tag ",
        [SIM_FIRMWARE_AP] = "ap ",
    };
    for (enum sim_firmware_role role = SIM_FIRMWARE_BOOT; role <= SIM_FIRMWARE_AP; role++) {
        size_t length = strlen(roles[role]);
        if (strncmp(label, roles[role], length) == 0) {
            firmware->role = role;
            return sim_kit_parse(&firmware->kit, label + length) ? NULL : "it is for an unknown board";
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
    const char *fault = place_segments(firmware, &file, &header);
    if (fault)
        return fault;
    char label[LABEL_BYTES] = "";
    if (!find_label(&file, &header, label))
        return "it is not Inkrail firmware: no " LABEL_SECTION " section names its board";
    return parse_label(firmware, label);
}
