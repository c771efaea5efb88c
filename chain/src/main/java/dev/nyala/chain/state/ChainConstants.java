package dev.nyala.chain.state;

/** Numbers that are part of the protocol and that no chain can configure. */
public final class ChainConstants {
  /** The blocks in a day, over which an account's CPU and NET are averaged. */
  public static final int ACCOUNT_USAGE_WINDOW = 24 * 60 * 60 * 2;

  /** The blocks in a minute, over which the usage of blocks is averaged. */
  public static final int BLOCK_USAGE_WINDOW = 60 * 2;

  /** How many times its real capacity an idle chain hands out. */
  public static final int MAX_ELASTIC_MULTIPLIER = 1000;

  /** The scale of {@link UsageAccumulator#valueEx}. */
  public static final long USAGE_PRECISION = 1_000_000;

  /** The NET of a receipt that holds only a transaction's id. */
  public static final int TRANSACTION_ID_NET_USAGE = 32;

  /** K1 and R1. */
  public static final int GENESIS_KEY_TYPES = 2;

  /** K1, R1 and WebAuthn. */
  public static final int WEBAUTHN_KEY_TYPES = 3;

  private ChainConstants() {}
}
