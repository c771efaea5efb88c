package dev.nyala.chain.query;

import dev.nyala.chain.state.AuthorityTerms;
import dev.nyala.chain.state.PermissionRow;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.StateView;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.authority.KeyWeight;
import dev.nyala.protocol.authority.PermissionLevel;
import dev.nyala.protocol.authority.PermissionLevelWeight;
import dev.nyala.protocol.crypto.PublicKey;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * The accounts and keys to look for in the authorities of all permissions. A level with no
 * permission stands for all of its account's.
 */
public record Authorizers(Set<PermissionLevel> accounts, Set<PublicKey> keys) {
  /**
   * A permission that holds one of the wanted keys or accounts. Exactly one of those two is set.
   */
  public record Match(
      PermissionRow permission,
      Optional<PermissionLevel> account,
      Optional<PublicKey> key,
      int weight) {}

  /**
   * Passes on each match as it is found, since one key may stand behind millions of accounts.
   * {@link Tables#PERMISSIONS_BY_AUTHORIZER} must have been built.
   */
  public void find(StateView state, Consumer<Match> matches) {
    matches(state).forEach(matches);
  }

  /** As {@link #find}, lazily. */
  public Stream<Match> matches(StateView state) {
    var terms = new HashSet<Long>();
    accounts.forEach(level -> terms.add(AuthorityTerms.of(level)));
    keys.forEach(key -> terms.add(AuthorityTerms.of(key)));
    return state
        .holding(Tables.PERMISSIONS_BY_AUTHORIZER, terms)
        .mapMulti((hit, matches) -> match(hit.row(), hit.term(), matches));
  }

  /** A permission comes once for each of its terms, so only that term's entries count. */
  private void match(PermissionRow row, long term, Consumer<Match> matches) {
    for (PermissionLevelWeight entry : row.auth().accounts()) {
      PermissionLevel level = entry.permission();
      if (AuthorityTerms.of(level) == term && wants(level)) {
        matches.accept(new Match(row, Optional.of(level), Optional.empty(), entry.weight()));
      }
    }
    for (KeyWeight entry : row.auth().keys()) {
      if (AuthorityTerms.of(entry.key()) == term && keys.contains(entry.key())) {
        matches.accept(new Match(row, Optional.empty(), Optional.of(entry.key()), entry.weight()));
      }
    }
  }

  private boolean wants(PermissionLevel level) {
    return accounts.contains(level)
        || accounts.contains(new PermissionLevel(level.actor(), Name.EMPTY));
  }
}
