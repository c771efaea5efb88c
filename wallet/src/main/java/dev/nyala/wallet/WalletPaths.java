package dev.nyala.wallet;

import static java.util.Objects.requireNonNullElse;

import java.nio.file.Path;

/** Where keosd keeps its files, and so where cleos looks for it, unless options say otherwise. */
public final class WalletPaths {
  /** The name of the socket in the data folder. */
  public static final String SOCKET = "keosd.sock";

  private WalletPaths() {}

  public static Path defaultFolder() {
    return Path.of(
        requireNonNullElse(System.getenv("HOME"), System.getProperty("user.home")), "eosio-wallet");
  }
}
