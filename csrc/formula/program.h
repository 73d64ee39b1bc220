/* A compiled formula, as mcx/_formula/program.py lays it out. The machine trusts it and checks nothing. */
#ifndef MCX_FORMULA_PROGRAM_H
#define MCX_FORMULA_PROGRAM_H

#include "../compiler.h"

typedef enum {
    /* Element by element. */
    OP_ADD,
    OP_SUBTRACT,
    OP_MULTIPLY,
    OP_DIVIDE,
    OP_POWER,
    OP_LARGER,
    OP_SMALLER,
    OP_EQUAL,
    OP_UNEQUAL,
    OP_LESS,
    OP_AT_MOST,
    OP_ABS,
    OP_EXP,
    OP_LN,
    OP_SQRT,
    OP_IS_NUMBER,
    OP_IF,
    OP_IFERROR,
    /* Over the whole of their first operand. */
    OP_SUM,
    OP_PRODUCT,
    OP_MAX,
    OP_MIN,
    OP_INDEX,
    OP_MATCH_EXACT,
    OP_MATCH_SORTED,
    OP_RETURNS,
    OP_PAD,
} mcx_formula_op;

/* An element is one number among the constants, and a row of lanes in the other two. */
typedef enum { SPACE_CONSTANTS, SPACE_PRICES, SPACE_SCRATCH } mcx_formula_space;

/* Element k is at first + k * stride. A single value has stride 0, and so serves for any element. */
typedef struct {
    int32_t space, first, stride;
} mcx_formula_operand;

typedef struct {
    int32_t op;
    int32_t length;       /* of the result */
    int32_t array_length; /* of the first operand */
    int32_t target;       /* the result's first row of scratch, which overlaps no operand */
    mcx_formula_operand operands[3];
} mcx_formula_instruction;

typedef struct {
    const mcx_formula_instruction *code;
    int instructions, constant_count;
    const double *constants;
} mcx_formula;

/* A packed formula is its number of instructions, its number of constants, and then its code. */
MCX_INLINE mcx_formula unpack_formula(const int32_t *packed, const double *constants) {
    return (mcx_formula){(const mcx_formula_instruction *)(packed + 2), packed[0], packed[1], constants};
}

MCX_INLINE mcx_formula unpack_next_formula(const mcx_formula *formula) {
    return unpack_formula((const int32_t *)(formula->code + formula->instructions),
                          formula->constants + formula->constant_count);
}

#endif
