#include "format/table_writer.h"

#include "base/number.h"

#include <errno.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

enum { LONGEST_RECORD = 255, PASS_ON_BYTES = 1 << 16 };

struct sb_table_writer {
    sb_table_style style;
    sb_output *output;
    FILE *spool; // the content of a .mif waits here until its DEPTH is known
    int width;   // of a word
    int64_t words;
    size_t column;
    int filled;
    uint8_t word[SB_MAX_WORD_BITS / 8 + 1]; // from the least significant byte
    bool failed;
    sb_error error;
    size_t used;
    char text[PASS_ON_BYTES + SB_MAX_WORD_BITS];
};

static bool spool_failed(sb_error *err) {
    return sb_fail(err, "cannot keep the words of the .mif file in /tmp: %s", strerror(errno));
}

static void pass_on(sb_table_writer *table) {
    if (table->spool && !table->failed)
        table->failed = fwrite(table->text, 1, table->used, table->spool) != table->used &&
                        !spool_failed(&table->error);
    else if (!table->failed)
        table->failed = !sb_output_write(table->output, table->text, table->used, &table->error);
    table->used = 0;
}

static void put_text(sb_table_writer *table, const char *text) {
    table->used = (size_t)(stpcpy(table->text + table->used, text) - table->text);
}

// The lowest `digits` hexadecimal digits of a little-endian number.
static void put_hex(sb_table_writer *table, const void *bytes, int digits) {
    const char *letters =
        table->style.form == SB_FORM_HEX ? "0123456789abcdef" : "0123456789ABCDEF";
    while (digits--)
        table->text[table->used++] =
            letters[((const uint8_t *)bytes)[digits / 2] >> 4 * (digits % 2) & 15];
}

static void put_record(sb_table_writer *table, uint8_t type, uint16_t address, const uint8_t *data,
                       uint8_t size) {
    uint8_t head[] = {type, (uint8_t)address, (uint8_t)(address >> 8), size}, sum = 0;
    for (size_t i = 0; i < sizeof head + size; i++)
        sum -= i < sizeof head ? head[i] : data[i - sizeof head];
    put_text(table, ":");
    put_hex(table, head, 2 * sizeof head);
    put_hex(table, data, 2 * size);
    put_hex(table, &sum, 2);
    put_text(table, "\n");
}

static void put_word(sb_table_writer *table) {
    int64_t address = table->words++;
    int digits = (table->width + 3) / 4;
    if (table->style.form == SB_FORM_IHEX) {
        uint8_t upper[] = {(uint8_t)(address >> 16), (uint8_t)(address >> 24)};
        if (address >> 32 && !table->failed)
            table->failed = !sb_fail(&table->error, "Intel HEX holds at most 2^32 words; use hex");
        if (address && !(uint16_t)address)
            put_record(table, 4, 0, upper, sizeof upper);
        put_record(table, 0, (uint16_t)address, table->word, (uint8_t)((digits + 1) / 2));
    } else if (table->style.form == SB_FORM_MIF) {
        put_text(table, sb_format("  %llX : ", (long long)address).text);
        put_hex(table, table->word, digits);
        put_text(table, ";\n");
    } else {
        if (table->style.form == SB_FORM_COE)
            put_text(table, address ? ",\n" : "\n");
        else if (table->column && !table->style.fields.count)
            put_text(table, " ");
        put_hex(table, table->word, digits);
    }
    memset(table->word, 0, (size_t)digits / 2 + 1);
    table->filled = 0;
}

static void put_field(sb_table_writer *table, int64_t code) {
    sb_fields fields = table->style.fields;
    int bits = fields.count ? fields.bits[table->column] : table->width;
    sb_uwide field = (sb_uwide)((uint64_t)code << (64 - bits) >> (64 - bits)) << table->filled % 8;
    for (int byte = table->filled / 8; field; field >>= 8)
        table->word[byte++] |= (uint8_t)field;
    table->filled += bits;
    if (table->filled == table->width)
        put_word(table);
}

static void put_decimal(sb_table_writer *table, const char *number) {
    sb_text_form form = table->style.form;
    if (table->column)
        put_text(table, form == SB_FORM_CSV ? "," : " ");
    else if (form == SB_FORM_C)
        put_text(table, "    ");
    put_text(table, number);
    if (form == SB_FORM_C)
        put_text(table, ",");
}

static void end_cell(sb_table_writer *table) {
    table->column++;
    if (table->used >= PASS_ON_BYTES)
        pass_on(table);
}

void sb_table_put_code(sb_table_writer *table, int64_t code) {
    if (sb_form_holds_words(table->style.form)) {
        put_field(table, code);
    } else if (code == INT64_MIN && table->style.form == SB_FORM_C) {
        put_decimal(table, "0x8000000000000000"); // C has no such decimal constant
    } else {
        char digits[24], *at = digits + sizeof digits;
        *--at = 0;
        uint64_t size = code < 0 ? -(uint64_t)code : (uint64_t)code;
        do
            *--at = (char)('0' + size % 10);
        while (size /= 10);
        if (code < 0)
            *--at = '-';
        put_decimal(table, at);
    }
    end_cell(table);
}

void sb_table_put_value(sb_table_writer *table, double value) {
    bool in_c = table->style.form == SB_FORM_C;
    if (isnan(value))
        put_decimal(table, in_c ? "NAN" : "nan");
    else if (isinf(value) && in_c)
        put_decimal(table, value < 0 ? "-INFINITY" : "INFINITY");
    else
        put_decimal(table,
                    (table->style.is_single ? sb_format("%.9g", value) : sb_shortest(value)).text);
    end_cell(table);
}

static bool report(sb_table_writer *table, sb_error *err) {
    pass_on(table);
    if (table->failed)
        *err = table->error;
    return !table->failed;
}

bool sb_table_end_row(sb_table_writer *table, sb_error *err) {
    if (table->style.form <= SB_FORM_HEX)
        put_text(table, "\n");
    table->column = 0;
    return report(table, err);
}

static void close_spool(void *spool) {
    fclose(spool);
}

static void put_opening(sb_table_writer *table) {
    sb_table_style style = table->style;
    if (style.form == SB_FORM_C) {
        int container = 1 << SB_MAX(3, sb_ceil_log2((uint64_t)style.bits));
        sb_text type = style.bits ? sb_format("int%d_t", container)
                                  : sb_format(style.is_single ? "float" : "double");
        put_text(table, style.bits ? "#include <stdint.h>\n\n" : "#include <math.h>\n\n");
        put_text(table, sb_format("static const %s %s[] = {\n", type.text, style.name).text);
    } else if (style.form == SB_FORM_COE && style.is_taps) {
        put_text(table, sb_format("radix=16;\ncoefficient_width=%d;\ncoefdata=", style.bits).text);
    } else if (style.form == SB_FORM_COE) {
        put_text(table, "memory_initialization_radix=16;\nmemory_initialization_vector=");
    }
}

sb_table_writer *sb_table_open(sb_pool *pool, sb_output *output, sb_table_style style,
                               sb_error *err) {
    sb_table_writer *table = sb_alloc(pool, 1, sizeof *table, err);
    if (!table)
        return NULL;
    table->style = style;
    table->output = output;
    table->width = style.fields.count ? 0 : style.bits;
    for (size_t i = 0; i < style.fields.count; i++)
        table->width += style.fields.bits[i];
    if (style.form == SB_FORM_IHEX && table->width > 8 * LONGEST_RECORD) {
        (void)sb_refuse(err, "a word has %d bits, and Intel HEX holds at most %d; use mif or hex",
                        table->width, 8 * LONGEST_RECORD);
        return NULL;
    }
    if (style.form == SB_FORM_MIF &&
        !((table->spool = tmpfile()) ? sb_defer(pool, close_spool, table->spool, err)
                                     : spool_failed(err)))
        return NULL;
    put_opening(table);
    return table;
}

static bool write_mif(sb_table_writer *table, sb_error *err) {
    FILE *spool = table->spool;
    table->spool = NULL;
    if (fseek(spool, 0, SEEK_SET) != 0)
        return spool_failed(err);
    put_text(table,
             sb_format("WIDTH=%d;\nDEPTH=%lld;\n\n", table->width, (long long)table->words).text);
    put_text(table, "ADDRESS_RADIX=HEX;\nDATA_RADIX=HEX;\n\nCONTENT BEGIN\n");
    while (report(table, err) && (table->used = fread(table->text, 1, PASS_ON_BYTES, spool)))
        continue;
    return !table->failed && (!ferror(spool) || spool_failed(err));
}

bool sb_table_finish(sb_table_writer *table, bool complete, sb_error *err) {
    static const char *const closings[] = {[SB_FORM_C] = "};\n",
                                           [SB_FORM_MIF] = "END;\n",
                                           [SB_FORM_COE] = ";\n",
                                           [SB_FORM_IHEX] = ":00000001FF\n"};
    if (table->spool && !write_mif(table, err))
        return false;
    if (complete && closings[table->style.form])
        put_text(table, closings[table->style.form]);
    return report(table, err);
}
