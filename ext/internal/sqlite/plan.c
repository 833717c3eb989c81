// Planning the scan of a virtual table: which constraints it takes, and what it costs.
//
// A plan's number has a bit for each output that the statement reads. Its text lists the constraints
// in the order of their values. Each is a character for the column, one for the operator and one for
// the role. A comparison goes on with the length of its collation's name, a space, and that name.
#include <string.h>

#include "bridge.h"

// SQLite honours omit only for so many constraints, counted both as it lists them and by argvIndex.
#define OMITTED_CONSTRAINTS 16

// From SQLite 3.38 an IN can be had as one list. Before, it makes a scan for each value.
#if SQLITE_VERSION_NUMBER >= 3038000
#define TAKE_LIST(info, i) (sqlite3_libversion_number() >= 3038000 && sqlite3_vtab_in(info, i, 1))
#else
#define TAKE_LIST(info, i) 0
#endif

typedef struct {
  fair_table *table;
  sqlite3_index_info *info;
  sqlite3_str *text;
  int values;  // that the scan will get

  uint64_t given;  // a bit for each input that is set
  int options_set, options_compared;
  int options_unchecked;   // comparisons of options with a value that is not known yet
  int equalities, bounds;  // on searched columns
} planner;

static int is_equality(int op) { return op == SQLITE_INDEX_CONSTRAINT_EQ || op == SQLITE_INDEX_CONSTRAINT_IS; }

static int is_bound(int op) {
  return op == SQLITE_INDEX_CONSTRAINT_LT || op == SQLITE_INDEX_CONSTRAINT_LE || op == SQLITE_INDEX_CONSTRAINT_GT ||
         op == SQLITE_INDEX_CONSTRAINT_GE;
}

static int tests_null(int op) {
  return op == SQLITE_INDEX_CONSTRAINT_ISNULL || op == SQLITE_INDEX_CONSTRAINT_ISNOTNULL;
}

static int is_comparison(int op) {
  return is_equality(op) || is_bound(op) || tests_null(op) || op == SQLITE_INDEX_CONSTRAINT_NE ||
         op == SQLITE_INDEX_CONSTRAINT_ISNOT;
}

// Returns which input a column is, or -1.
static int input_of(const fair_table *table, int column) {
  int input = column - table->visible;
  return input >= 0 && input < table->inputs ? input : -1;
}

// Adds the i-th constraint to the plan.
static void take(planner *p, int i, int role) {
  USE_SQLITE(p->table->conn.copy);
  char entry[] = {(char)('0' + p->info->aConstraint[i].iColumn), (char)('0' + p->info->aConstraint[i].op), (char)role};
  sqlite3_str_append(p->text, entry, sizeof entry);
  p->info->aConstraintUsage[i].argvIndex = ++p->values;
  p->info->aConstraintUsage[i].omit = role == FAIR_SETS;
  if (role == FAIR_SETS || role == FAIR_SETS_RETESTED) return;
  const char *collation = sqlite3_vtab_collation(p->info, i);
  if (!collation) collation = "BINARY";
  sqlite3_str_appendf(p->text, "%d %s", (int)strlen(collation), collation);
}

// Reads the constraint at the start of a plan's text, and returns the rest of the text.
const char *fair_next_constraint(const char *plan, fair_constraint *constraint) {
  *constraint = (fair_constraint){.column = plan[0] - '0', .op = plan[1] - '0', .role = plan[2]};
  plan += 3;
  if (constraint->role == FAIR_SETS || constraint->role == FAIR_SETS_RETESTED) return plan;
  for (; *plan != ' '; plan++) constraint->collation_size = 10 * constraint->collation_size + (*plan - '0');
  constraint->collation = plan + 1;
  return constraint->collation + constraint->collation_size;
}

// Takes an equality on each input as its value. It fails if one of them is not known yet, which fixes
// the order of a join. The last inputs go first: only an option may be NULL, and so needs omit.
static int take_settings(planner *p) {
  int constraint_of[FAIR_MAX_COLUMNS];
  uint64_t wanted = 0;
  for (int i = 0; i < p->info->nConstraint; i++) {
    int input = input_of(p->table, p->info->aConstraint[i].iColumn);
    if (input < 0 || !is_equality(p->info->aConstraint[i].op)) continue;
    wanted |= (uint64_t)1 << input;
    if (!p->info->aConstraint[i].usable || p->given >> input & 1) continue;
    p->given |= (uint64_t)1 << input;
    constraint_of[input] = i;
  }
  if (p->given != wanted) return SQLITE_CONSTRAINT;
  for (int input = p->table->inputs - 1; input >= 0; input--) {
    if (!(p->given >> input & 1)) continue;
    int i = constraint_of[input];
    take(p, i, i < OMITTED_CONSTRAINTS && p->values < OMITTED_CONSTRAINTS ? FAIR_SETS : FAIR_SETS_RETESTED);
    p->options_set += input >= p->table->arguments;
  }
  return SQLITE_OK;
}

// Takes the comparisons of searched columns, and of inputs that are not set. SQLite still applies them.
static void take_comparisons(planner *p) {
  USE_SQLITE(p->table->conn.copy);
  for (int i = 0; i < p->info->nConstraint; i++) {
    int column = p->info->aConstraint[i].iColumn;
    int op = p->info->aConstraint[i].op;
    if (column < 0 || !is_comparison(op)) continue;
    int input = input_of(p->table, column);
    int is_unset = input >= 0 && !(p->given >> input & 1);
    if (!p->info->aConstraint[i].usable) {
      p->options_unchecked += is_unset;
      continue;
    }
    if (is_unset) {
      p->options_compared++;
    } else if (p->table->searched >> column & 1) {
      p->equalities += is_equality(op);
      p->bounds += is_bound(op) && column != p->table->key;
    } else {
      continue;
    }
    take(p, i, tests_null(op) ? FAIR_TESTS_NULL : TAKE_LIST(p->info, i) ? FAIR_COMPARES_LIST : FAIR_COMPARES);
  }
}

// Sets a plan's cost and rows.
//
// A scan is costly, and the planner should not count on few rows. A look-up is cheap, but not so
// cheap that many of them beat one scan that leads a join. A table with keys is taken to be the
// longest, so that no other is scanned for each of its rows.
//
// For "digits = 1 OR effort = 2", SQLite either scans once and tests the defaults, which loses the
// rows, or scans once for each branch. It picks the cheaper, so each option that is set lowers the cost.
static void estimate(planner *p) {
  USE_SQLITE(p->table->conn.copy);
  static const double divisors[] = {32, 16, 8, 4, 4, 4, 3};  // for the first option, the second, ...
  const double compared_option = 0.7;  // one such branch beside settings is scanned, and two are not
  double cost = 1e6;
  double rows = p->table->key >= 0 ? 10000 : 1000;
  if (p->equalities) {
    cost = 1e3;
    rows = 1;
  } else if (p->bounds) {
    cost /= p->bounds > 1 ? 16 : 2;
    rows /= p->bounds > 1 ? 16 : 2;
  }
  for (int i = 0; i < p->options_compared; i++) cost *= compared_option;
  if (sqlite3_libversion_number() >= 3041000) {
    for (int i = 0; i < p->options_set && i < (int)(sizeof divisors / sizeof *divisors); i++) {
      cost /= divisors[i];
      rows /= divisors[i];
    }
  }
  int has_arguments = p->given & 1;
  if (!has_arguments && p->options_set) {
    // Older SQLites show a branch without the table's arguments, though its scan will have them. More
    // rows than cost put it in the innermost loop, where any argument is known.
    cost = 1;
    rows = 2;
  } else if (p->options_unchecked || (!has_arguments && !p->options_compared)) {
    cost = 1e15;  // only if there is no other way
  }
  p->info->estimatedCost = cost;
  p->info->estimatedRows = rows < 1 ? 1 : (sqlite3_int64)rows;
}

int fair_best_index(sqlite3_vtab *base, sqlite3_index_info *info) {
  fair_table *table = (fair_table *)base;
  USE_SQLITE(table->conn.copy);
  table->planned = 1;
  planner p = {.table = table, .info = info, .text = sqlite3_str_new(0)};
  if (take_settings(&p) != SQLITE_OK) {
    sqlite3_free(sqlite3_str_finish(p.text));
    return SQLITE_CONSTRAINT;
  }
  take_comparisons(&p);
  estimate(&p);
  int code = sqlite3_str_errcode(p.text);
  info->idxStr = sqlite3_str_finish(p.text);
  info->needToFreeIdxStr = 1;
  info->idxNum = (int)(info->colUsed >> (table->visible + table->inputs) & ((1u << table->outputs) - 1));
  return code;
}
