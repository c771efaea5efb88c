package dev.nyala.statehistory.actions;

import dev.nyala.chain.state.PermissionRow;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.CheckpointStore;
import dev.nyala.chainbase.ExternalSorter;
import dev.nyala.chainbase.Key;
import dev.nyala.chainbase.KeyRange;
import dev.nyala.chainbase.StateReader;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.authority.Authority;
import dev.nyala.protocol.crypto.PublicKey;
import dev.nyala.statehistory.feed.IndexStore;
import java.util.function.Predicate;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;

/**
 * Finds the accounts whose permissions hold a key or another account. The index lists all that ever
 * did; each is checked in the caller's state, so a fork cannot make an answer wrong.
 */
final class Holders {
  private static final int KEYS_PER_COMMIT = 100_000;

  private Holders() {}

  static void add(IndexStore store, PermissionRow permission) {
    keysOf(permission).forEach(key -> store.put(ActionTables.HOLDERS, key, IndexStore.NO_VALUE));
  }

  /** Sorts them first: scattered, the keys of each commit would rewrite most of the index. */
  static void addAll(IndexStore store, StateReader state) {
    try (ExternalSorter keys = state.newSorter(() -> {})) {
      for (PermissionRow permission : state.all(Tables.PERMISSIONS)) {
        keysOf(permission).forEach(key -> keys.add(key, IndexStore.NO_VALUE.unsafeArray()));
      }
      long added = 0;
      for (CheckpointStore.Entry entry : keys) {
        store.put(ActionTables.HOLDERS, entry.key(), IndexStore.NO_VALUE);
        if (++added % KEYS_PER_COMMIT == 0) {
          store.commit();
        }
      }
    }
  }

  private static Stream<Key> keysOf(PermissionRow permission) {
    Authority authority = permission.auth();
    return LongStream.concat(
            authority.keys().stream().mapToLong(held -> token(held.key())),
            authority.accounts().stream().mapToLong(held -> held.permission().actor().bits()))
        .mapToObj(token -> Key.of(token, permission.owner().bits()));
  }

  static Stream<Name> ofKey(ActionTables tables, StateReader state, PublicKey key) {
    return find(
        tables,
        state,
        token(key),
        authority -> authority.keys().stream().anyMatch(held -> held.key().equals(key)));
  }

  static Stream<Name> ofAccount(ActionTables tables, StateReader state, Name account) {
    return find(
        tables,
        state,
        account.bits(),
        authority ->
            authority.accounts().stream()
                .anyMatch(held -> held.permission().actor().equals(account)));
  }

  private static Stream<Name> find(
      ActionTables tables, StateReader state, long token, Predicate<Authority> holds) {
    return IndexStore.entries(tables.view(), ActionTables.HOLDERS, KeyRange.prefix(Key.of(token)))
        .map(entry -> new Name(entry.key().word(1)))
        .filter(owner -> authorities(state, owner).anyMatch(holds));
  }

  private static Stream<Authority> authorities(StateReader state, Name owner) {
    return StreamSupport.stream(
            state
                .ascending(Tables.PERMISSIONS, KeyRange.prefix(Key.of(owner.bits())))
                .spliterator(),
            false)
        .map(PermissionRow::auth);
  }

  private static long token(PublicKey key) {
    return Digest.of(key.pack()).word0();
  }
}
