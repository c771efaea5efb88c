package dev.nyala.chain.state;

import dev.nyala.protocol.authority.Authority;
import dev.nyala.protocol.authority.KeyWeight;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.crypto.KeyType;
import dev.nyala.protocol.crypto.PublicKey;

/**
 * The RAM, in bytes, that rows cost their payers. These are prices fixed by the protocol, and say
 * nothing of what this node stores. Those of secondary rows are in {@link SecondaryKind}.
 */
public final class BillableSize {
  /** An account, without its permissions. */
  public static final long ACCOUNT = 2048;

  /** For each byte of a contract's code. */
  public static final long CODE_MULTIPLIER = 10;

  public static final long PERMISSION_LINK = 144;

  /** Without the transaction's bytes. */
  public static final long GENERATED_TRANSACTION = 272;

  public static final long CONTRACT_TABLE = 112;

  /** Without the row's value. */
  public static final long CONTRACT_ROW = 112;

  /** Without the key and the value. */
  public static final long KEY_VALUE = 112;

  private static final long PERMISSION = 288;
  private static final long KEY_WEIGHT = 16;
  private static final long ACCOUNT_WEIGHT = 32;
  private static final long WAIT_WEIGHT = 16;

  private BillableSize() {}

  /** A permission with this authority. */
  public static long ofPermission(Authority authority) {
    long size =
        PERMISSION
            + ACCOUNT_WEIGHT * authority.accounts().size()
            + WAIT_WEIGHT * authority.waits().size();
    for (KeyWeight key : authority.keys()) {
      size += KEY_WEIGHT + storedSize(key.key());
    }
    return size;
  }

  /** nodeos keeps a WebAuthn key as a string, and bills for that string's length too. */
  private static long storedSize(PublicKey key) {
    int packed = key.packedSize();
    return key.type() == KeyType.WA ? packed + ByteWriter.varUintSize(packed - 1L) : packed;
  }
}
