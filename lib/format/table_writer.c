#include "format/table_writer.h"

#include "base/number.h"
#include "format/spool.h"

#include <math.h>
#include <string.h>

enum { LONGEST_RECORD = 255, PASS_ON_BYTES = 1 << 16 };

struct sb_table_writer {
    sb_table_style style;
    sb_output *output;
    sb_spool *spool; // the content of a .mif waits here until its DEPTH is known
    int width;       // of a word
    int64_t words;
    size_t column;
    int filled;
    uint8_t word[SB_MAX_WORD_BITS / 8 + 1]; // from the least significant byte
    bool failed;
    sb_error error;
    size_t used;
    char text[PASS_ON_BYTES + SB_MAX_WORD_BITS];
};

static void pass_on(sb_table_writer *table) {
    sb_error *err = &table->error;
    table->failed = table->failed ||
                    !(table->spool ? sb_spool_write(table->spool, table->text, table->used, err)
                                   : sb_output_write(table->output, table->text, table->used, err));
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

void sb_table_put_value(sb_table_writer *table, double value, bool is_single) {
    bool in_c = table->style.form == SB_FORM_C;
    if (isnan(value))
        put_decimal(table, in_c ? "NAN" : "nan");
    else if (isinf(value) && in_c)
        put_decimal(table, value < 0 ? "-INFINITY" : "INFINITY");
    else
        put_decimal(table, (is_single ? sb_format("%.9g", value) : sb_shortest(value)).text);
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
    // A spool has no buffer of its own, and nobody waits for it.
    return (table->spool && !table->failed) || report(table, err);
}

static void put_opening(sb_table_writer *table) {
    sb_table_style style = table->style;
    if (style.form == SB_FORM_C) {

        sb_text type = style.bits ? sb_format("int%d_t", sb_container_bits(style.bits))
                                  : sb_format(style.is_taps ? "double" : "float");
        put_text(table, style.bits ? "#include <stdint.h>\n\n" : "#include <math.h>\n\n");
        put_text(table, sb_format("static const %s %s[] = {\n", type.text,
                                  style.is_taps ? "taps" : "samples")
                            .text);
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
    if (style.form == SB_FORM_MIF && !(table->spool = sb_spool_open(pool, err)))
        return NULL;
    put_opening(table);
    return table;
}

static bool write_mif(sb_table_writer *table, sb_error *err) {
    sb_spool *content = table->spool;
    bool ok = report(table, err) &&
              sb_output_printf(table->output, err,
                               "WIDTH=%d;\nDEPTH=%lld;\n\nADDRESS_RADIX=HEX;\nDATA_RADIX=HEX;\n\n"
                               "CONTENT BEGIN\n",
                               table->width, (long long)table->words);
    table->spool = NULL;
    return ok && sb_spool_send(content, table->output, err);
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
