package dev.nyala.client;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.abi.AbiSource;
import dev.nyala.protocol.api.SignedTransaction;
import dev.nyala.protocol.crypto.PublicKey;
import dev.nyala.protocol.json.Json;
import dev.nyala.protocol.json.JsonContent;
import dev.nyala.protocol.json.JsonObject;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;

/** Signs with the unlocked wallets of a keosd. */
public record WalletClient(ApiConnection api) implements Signer {
  /** Calls any route of {@code /v1/wallet}, such as {@code unlock}. */
  @CanIgnoreReturnValue
  public Json call(String route, JsonContent parameters) {
    return api.call("/v1/wallet/" + route, parameters);
  }

  @CanIgnoreReturnValue
  public Json call(String route) {
    return api.call("/v1/wallet/" + route);
  }

  @Override
  public Set<PublicKey> publicKeys() {
    return new TreeSet<>(call("get_public_keys").list(each -> PublicKey.parse(each.string())));
  }

  @Override
  public SignedTransaction sign(
      SignedTransaction transaction, SortedSet<PublicKey> keys, Digest chainId) {
    return SignedTransaction.read(
        call("sign_transaction", JsonObject.arrayOf(transaction, keys, chainId)), AbiSource.NONE);
  }
}
