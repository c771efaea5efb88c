package dev.nyala.cleos.session;

import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.api.AuthorityJson;
import dev.nyala.protocol.authority.Authority;
import dev.nyala.protocol.authority.KeyWeight;
import dev.nyala.protocol.authority.PermissionLevel;
import dev.nyala.protocol.authority.PermissionLevelWeight;
import dev.nyala.protocol.authority.WaitWeight;
import dev.nyala.protocol.crypto.PrivateKey;
import dev.nyala.protocol.crypto.PublicKey;
import java.util.Comparator;

/** Keys, permissions and authorities as they are typed. No error quotes a key. */
public final class KeyArguments {
  private KeyArguments() {}

  public static PublicKey publicKey(String text) {
    try {
      return PublicKey.parse(text);
    } catch (ChainException error) {
      throw ErrorCode.PUBLIC_KEY_TYPE.because("Invalid public key: " + error.detail());
    }
  }

  public static PrivateKey privateKey(String text) {
    try {
      return PrivateKey.parse(text);
    } catch (ChainException error) {
      throw ErrorCode.PRIVATE_KEY_TYPE.because("Invalid private key: " + error.detail());
    }
  }

  /** A public key, a permission such as {@code alice@active}, or JSON, which may be in a file. */
  public static Authority authority(String text) {
    if (text.contains("{") || UserFiles.exists(text) || text.endsWith(".json")) {
      return sorted(
          ErrorCode.AUTHORITY_TYPE.covering(
              () -> AuthorityJson.readAuthority(TypedJson.read(text))));
    }
    return text.contains("@")
        ? Authority.of(PermissionLevel.parse(text))
        : Authority.of(publicKey(text));
  }

  private static Authority sorted(Authority typed) {
    var authority =
        new Authority(
            typed.threshold(),
            typed.keys().stream().sorted(Comparator.comparing(KeyWeight::key)).toList(),
            typed.accounts().stream()
                .sorted(Comparator.comparing(PermissionLevelWeight::permission))
                .toList(),
            typed.waits().stream().sorted(Comparator.comparingLong(WaitWeight::waitSec)).toList());
    if (!authority.isValid()) {
      throw ErrorCode.AUTHORITY_TYPE.because(
          "The threshold must be above zero and within the sum of the weights, and no key,"
              + " account or wait may appear twice");
    }
    return authority;
  }
}
