/* The token as the getting-started tutorial knows it: `issue` credits any account. Its ABI is token.abi. */
#define ISSUES_TO_ANYONE
#include "token.c"
