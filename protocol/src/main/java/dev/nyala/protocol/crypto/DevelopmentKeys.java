package dev.nyala.protocol.crypto;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;

/** The account keys of {@code nyala dev}. They are the same everywhere, and so no secret. */
public final class DevelopmentKeys {
  /** The key that every Antelope tutorial gives {@code eosio}. */
  public static final String SYSTEM = "5KQwrPbwdL6PhXujxW37FSSQZ1JiwsST4cqQzDeyXtP79zkvFD3";

  /** The funded accounts, unless the user names others. */
  public static final String ACCOUNTS = "alice,bob,carol,dave,erin";

  private DevelopmentKeys() {}

  /** The key that an account gets when the development chain creates it. */
  public static PrivateKey of(Name account) {
    return switch (account.toString()) {
      case "eosio", "eosio.token" -> PrivateKey.parse(SYSTEM);
      default -> PrivateKey.of(KeyType.K1, seed(account.toString()));
    };
  }

  /** What the key for an account, or for another purpose, is made from. */
  public static Digest seed(String purpose) {
    return Digest.of(Bytes.ofUtf8("nyala dev " + purpose));
  }
}
