package dev.nyala.cleos.sending;

import static java.util.stream.Collectors.joining;

import dev.nyala.cleos.session.KeyArguments;
import dev.nyala.cleos.session.Session;
import dev.nyala.cleos.session.TypedJson;
import dev.nyala.client.ApiException;
import dev.nyala.client.ChainClient;
import dev.nyala.client.ChainInfo;
import dev.nyala.client.Signer;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.api.SignedTransaction;
import dev.nyala.protocol.authority.Authority;
import dev.nyala.protocol.authority.KeyWeight;
import dev.nyala.protocol.authority.PermissionLevel;
import dev.nyala.protocol.crypto.PublicKey;
import dev.nyala.protocol.json.Json;
import dev.nyala.protocol.transaction.Transaction;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.Stream;

/** Signs with the wallet and, on a chain of {@code nyala dev} alone, with the development keys. */
record Signing(Session session, ChainInfo info) {
  SignedTransaction sign(SignedTransaction unsigned) {
    Transaction transaction = unsigned.transaction();
    Signer signer =
        isDevelopmentChain()
            ? new DevelopmentSigner(levelsOf(transaction), session.walletIfRunning())
            : session.wallet();
    SortedSet<PublicKey> named = namedKeys();
    return signer.sign(
        unsigned,
        named.isEmpty() ? requiredKeys(transaction, signer.publicKeys()) : named,
        info.chainId());
  }

  /** Only {@code nyala dev} serves /v1/dev; no option gives those routes to an ordinary node. */
  private boolean isDevelopmentChain() {
    try {
      return info.serverVersion().contains("nyala")
          && session
              .node()
              .call("/v1/node/get_supported_apis")
              .get("apis")
              .list(Json::text)
              .contains("/v1/dev/produce_blocks");
    } catch (ApiException _) {
      return false; // A proxy in front of a real node may hide the route.
    }
  }

  private SortedSet<PublicKey> namedKeys() {
    String text = session.arguments().text("--sign-with").strip();
    List<String> keys =
        text.startsWith("[") ? TypedJson.read(text).list(Json::text) : text.lines().toList();
    return new TreeSet<>(keys.stream().map(KeyArguments::publicKey).toList());
  }

  private SortedSet<PublicKey> requiredKeys(Transaction transaction, Set<PublicKey> available) {
    try {
      return session.chain().requiredKeys(transaction, available);
    } catch (ApiException refusal) {
      if (!refusal.is(ErrorCode.UNSATISFIED_AUTHORIZATION)) {
        throw refusal;
      }
      throw refusal.withDetails(
          levelsOf(transaction).stream()
              .flatMap(level -> shortfall(level, available).stream())
              .toList());
    }
  }

  /** What a permission needs beyond the keys at hand; empty if those are enough. */
  private Optional<String> shortfall(PermissionLevel level, Set<PublicKey> available) {
    Optional<Authority> found = authorityOf(level);
    if (found.isEmpty()) {
      return Optional.of(level + " does not exist.");
    }
    Authority authority = found.get();
    long weight =
        authority.keys().stream()
            .filter(key -> available.contains(key.key()))
            .mapToLong(KeyWeight::weight)
            .sum();
    if (weight >= authority.threshold()) {
      return Optional.empty();
    }
    String others =
        Stream.concat(
                authority.keys().stream()
                    .filter(key -> !available.contains(key.key()))
                    .map(key -> key.key() + " (" + key.weight() + ")"),
                authority.accounts().stream()
                    .map(account -> account.permission() + " (" + account.weight() + ")"))
            .collect(joining(", "));
    return Optional.of(
        "%s needs a weight of %d, and the unlocked keys give %d. The rest can come from %s."
            .formatted(level, authority.threshold(), weight, others));
  }

  private Optional<Authority> authorityOf(PermissionLevel level) {
    try {
      return session.chain().permissions(level.actor()).stream()
          .filter(each -> each.name().equals(level.permission()))
          .map(ChainClient.Permission::authority)
          .findFirst();
    } catch (ApiException _) {
      return Optional.empty();
    }
  }

  private static List<PermissionLevel> levelsOf(Transaction transaction) {
    return transaction.actions().stream()
        .flatMap(action -> action.authorization().stream())
        .distinct()
        .toList();
  }
}
