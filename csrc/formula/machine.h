/* Runs a compiled formula on one block of paths. An IF computes both branches, and each lane keeps one. */
#ifndef MCX_FORMULA_MACHINE_H
#define MCX_FORMULA_MACHINE_H

#include "arrays.h"

static void run_instruction(const mcx_formula_instruction *instruction, const formula_array *operands,
                            double *y) {
    const int op = instruction->op, length = instruction->array_length;
    if (op >= OP_SUM && op <= OP_MIN) {
        reduce_array(op, operands[0], length, y);
        return;
    }
    mcx_row spare[3];
    const double *rows[3] = {NULL};
    for (int k = 0; k < instruction->length; k++, y += MCX_LANES) {
        for (int j = op < OP_SUM ? 0 : 1; j < 3; j++)
            if (k == 0 || operands[j].stride)
                rows[j] = element_row(operands[j], k, spare[j]);
        if (op < OP_SUM)
            compute_element(op, rows[0], rows[1], rows[2], y);
        else if (op == OP_INDEX)
            index_array(operands[0], length, rows[1], y);
        else if (op == OP_MATCH_EXACT)
            match_exact(operands[0], length, rows[1], y);
        else if (op == OP_MATCH_SORTED)
            match_sorted(operands[0], length, rows[1], y);
        else if (op == OP_RETURNS)
            simple_return(operands[0], k, rows[1], y);
        else if (k < length) /* OP_PAD */
            copy_row(y, element_row(operands[0], k, spare[0]));
        else
            fill_row(y, NAN);
    }
}

/* `prices` is laid out [date][asset][lane], and `scratch` has the rows that the compiler asked for. */
static void run_formula(const mcx_formula *formula, const double *prices, double *scratch, double *result) {
    const double *const spaces[] = {formula->constants, prices, scratch};
    double *target = scratch;
    for (int n = 0; n < formula->instructions; n++) {
        const mcx_formula_instruction *instruction = &formula->code[n];
        formula_array operands[3];
        for (int j = 0; j < 3; j++) {
            mcx_formula_operand operand = instruction->operands[j];
            bool shared = operand.space == SPACE_CONSTANTS;
            ptrdiff_t width = shared ? 1 : MCX_LANES;
            operands[j] = (formula_array){spaces[operand.space] + operand.first * width,
                                          operand.stride * width, shared};
        }
        target = scratch + (ptrdiff_t)instruction->target * MCX_LANES;
        run_instruction(instruction, operands, target);
    }
    copy_row(result, target);
}

#endif
