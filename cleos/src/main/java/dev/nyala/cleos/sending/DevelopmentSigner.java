package dev.nyala.cleos.sending;

import dev.nyala.client.ApiException;
import dev.nyala.client.ConnectionException;
import dev.nyala.client.Signer;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.api.SignedTransaction;
import dev.nyala.protocol.authority.PermissionLevel;
import dev.nyala.protocol.crypto.DevelopmentKeys;
import dev.nyala.protocol.crypto.PublicKey;
import java.util.List;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.Stream;

/** The keys that {@code nyala dev} gives its accounts, and those of a wallet if one is unlocked. */
final class DevelopmentSigner implements Signer {
  private final Signer known;
  private final Signer wallet;

  DevelopmentSigner(List<PermissionLevel> levels, Signer wallet) {
    Stream<Name> usual =
        Stream.of(("eosio," + DevelopmentKeys.ACCOUNTS).split(",", -1)).map(Name::of);
    known =
        Signer.of(
            Stream.concat(usual, levels.stream().map(PermissionLevel::actor))
                .map(DevelopmentKeys::of)
                .toList());
    this.wallet = wallet;
  }

  @Override
  public Set<PublicKey> publicKeys() {
    var keys = new TreeSet<>(known.publicKeys());
    try {
      keys.addAll(wallet.publicKeys());
    } catch (ConnectionException | ApiException _) {
      // No wallet runs, or none is unlocked. If one was needed, the error names the missing key.
    }
    return keys;
  }

  @Override
  public SignedTransaction sign(
      SignedTransaction transaction, SortedSet<PublicKey> keys, Digest chainId) {
    SignedTransaction signed = transaction;
    for (PublicKey key : keys) {
      signed =
          (known.publicKeys().contains(key) ? known : wallet)
              .sign(signed, new TreeSet<>(Set.of(key)), chainId);
    }
    return signed;
  }
}
