package dev.nyala.wasm.binary;

/** nodeos reads a module with one of four parsers, which differ at the edges of the format. */
enum Dialect {
  /** Deployment since CONFIGURABLE_WASM_LIMITS2. */
  CURRENT,
  /** The first parse of a legacy deployment. It has fixed limits, and knows all import kinds. */
  LEGACY_FIRST_PASS,
  /** The last parse of a legacy deployment. */
  LEGACY_SECOND_PASS,
  /** The parse of deployed code before it runs. */
  DEPLOYED;

  /** Block type 0, junk in the flags of limits, and any type for an empty run of locals. */
  boolean acceptsLooseEncodings() {
    return this != CURRENT;
  }

  /** Such a contract deploys, and then fails every action. */
  boolean acceptsCodeAfterEnd() {
    return this == LEGACY_FIRST_PASS || this == LEGACY_SECOND_PASS;
  }

  /** A limit that exists only in the first legacy pass. */
  long legacyLimit(long limit) {
    return this == LEGACY_FIRST_PASS ? limit : Long.MAX_VALUE;
  }
}
