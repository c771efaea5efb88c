package dev.nyala.config.options;

import dev.nyala.protocol.Name;
import dev.nyala.protocol.crypto.PrivateKey;
import java.util.List;
import java.util.Optional;

/** The provider for contracts that keep their rows off the chain. */
public final class VramOptions {
  public static final OptionGroup GROUP = new OptionGroup("vRAM");

  public static final Option<Optional<Name>> PROVIDER =
      GROUP.optional(
          "vram-provider",
          ValueType.NAME,
          "Store the rows that contracts evict from RAM, and load them back, as this account.");

  public static final Option<Name> PERMISSION =
      GROUP.value("vram-permission", ValueType.NAME, "active", "The permission that it acts with.");

  public static final Option<Optional<PrivateKey>> KEY =
      GROUP
          .optional(
              "vram-key",
              ValueType.of("a private key", PrivateKey::parse),
              "The private key of that permission.")
          .secret();

  public static final Option<List<Name>> CONTRACT =
      GROUP.list(
          "vram-contract",
          ValueType.NAME,
          "A contract to serve, beside those that have chosen the provider with dappservices.");

  public static final Option<String> DIR =
      GROUP.value(
          "vram-dir", ValueType.PATH, "vram", "The folder of the rows, in the data folder.");

  private VramOptions() {}
}
