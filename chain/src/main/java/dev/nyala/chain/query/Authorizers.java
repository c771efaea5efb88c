package dev.nyala.chain.query;

import dev.nyala.chain.block.AppliedBlock;
import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.control.Chain;
import dev.nyala.chain.control.ChainListener;
import dev.nyala.chain.control.ChainReader;
import dev.nyala.chain.state.PermissionRow;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.Key;
import dev.nyala.chainbase.StateReader;
import dev.nyala.chainbase.TableChanges;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.authority.KeyWeight;
import dev.nyala.protocol.authority.PermissionLevel;
import dev.nyala.protocol.authority.PermissionLevelWeight;
import dev.nyala.protocol.block.SignedBlock;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.crypto.PublicKey;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * Finds permissions by the keys and accounts in their authorities. The index only names candidates,
 * which are looked up in the caller's view, so a fork cannot make an answer wrong. It lives in the
 * heap, at some 100 bytes for each entry of an authority.
 */
public final class Authorizers implements ChainListener {
  /**
   * A permission that holds one of the wanted keys or accounts. Exactly one of those two is set.
   */
  public record Match(
      PermissionRow permission,
      Optional<PermissionLevel> account,
      Optional<PublicKey> key,
      int weight) {}

  /** {@code token} is an account's name, or the start of a key. */
  private record Candidate(long token, long owner, long permission) {}

  private static final Comparator<Candidate> ORDER =
      Comparator.comparingLong(Candidate::token)
          .thenComparingLong(Candidate::owner)
          .thenComparingLong(Candidate::permission);

  private record Replaced(long blockNum, PermissionRow row) {}

  private final Chain chain;
  private final NavigableSet<Candidate> candidates = new ConcurrentSkipListSet<>(ORDER);
  private final Deque<Replaced> replaced = new ArrayDeque<>();

  /** How many of those rows hold each candidate. */
  private final Map<Candidate, Integer> inReplaced = new HashMap<>();

  private Authorizers(Chain chain) {
    this.chain = chain;
  }

  /** Indexes the state and follows it from then on. Call it before the chain catches up. */
  public static Authorizers following(Chain chain) {
    var index = new Authorizers(chain);
    try (ChainReader reader = chain.readHead()) {
      reader.state().all(Tables.PERMISSIONS).forEach(index::add);
    }
    chain.subscribe(index);
    return index;
  }

  /** A level with no permission stands for all of its account's. */
  public List<Match> find(StateReader state, Set<PermissionLevel> accounts, Set<PublicKey> keys) {
    var matches = new ArrayList<Match>();
    LongStream tokens =
        LongStream.concat(
            accounts.stream().mapToLong(level -> level.actor().bits()),
            keys.stream().mapToLong(Authorizers::tokenOf));
    tokens
        .boxed()
        .flatMap(
            token ->
                candidates
                    .subSet(
                        new Candidate(token, Long.MIN_VALUE, Long.MIN_VALUE),
                        true,
                        new Candidate(token, Long.MAX_VALUE, Long.MAX_VALUE),
                        true)
                    .stream())
        .map(candidate -> Key.of(candidate.owner(), candidate.permission()))
        .distinct()
        .flatMap(key -> Stream.ofNullable(state.get(Tables.PERMISSIONS, key)))
        .forEach(row -> collect(row, accounts, keys, matches));
    return matches;
  }

  private static void collect(
      PermissionRow row, Set<PermissionLevel> accounts, Set<PublicKey> keys, List<Match> matches) {
    for (PermissionLevelWeight entry : row.auth().accounts()) {
      if (accounts.contains(entry.permission())
          || accounts.contains(new PermissionLevel(entry.permission().actor(), Name.EMPTY))) {
        matches.add(
            new Match(row, Optional.of(entry.permission()), Optional.empty(), entry.weight()));
      }
    }
    for (KeyWeight entry : row.auth().keys()) {
      if (keys.contains(entry.key())) {
        matches.add(new Match(row, Optional.empty(), Optional.of(entry.key()), entry.weight()));
      }
    }
  }

  @Override
  public boolean wantsWrites() {
    return true;
  }

  @Override
  public void onBlockApplied(AppliedBlock block) {
    if (block.writes() == null) {
      return;
    }
    TableChanges<PermissionRow> changes = block.writes().changes(Tables.PERMISSIONS);
    long blockNum = block.state().blockNum();
    changes.inserted().forEach(this::add);
    changes.removed().forEach(row -> replace(blockNum, row));
    for (TableChanges.Modified<PermissionRow> change : changes.modified()) {
      add(change.after());
      replace(blockNum, change.before());
    }
  }

  private void replace(long blockNum, PermissionRow row) {
    replaced.add(new Replaced(blockNum, row));
    candidatesOf(row).forEach(candidate -> inReplaced.merge(candidate, 1, Integer::sum));
  }

  /** An old entry goes once no reversible state can hold it. */
  @Override
  public void onIrreversible(SignedBlock block, BlockState state) {
    while (!replaced.isEmpty() && replaced.element().blockNum() <= state.blockNum()) {
      PermissionRow old = replaced.remove().row();
      candidatesOf(old)
          .forEach(
              candidate ->
                  inReplaced.computeIfPresent(candidate, (_, rows) -> rows == 1 ? null : rows - 1));
      var stale = new HashSet<>(candidatesOf(old));
      try (ChainReader reader = chain.readHead()) {
        PermissionRow now =
            reader.state().get(Tables.PERMISSIONS, PermissionRow.key(old.owner(), old.name()));
        if (now != null) {
          candidatesOf(now).forEach(stale::remove);
        }
      }
      stale.removeIf(inReplaced::containsKey);
      stale.forEach(candidates::remove);
    }
  }

  private void add(PermissionRow row) {
    candidates.addAll(candidatesOf(row));
  }

  private static List<Candidate> candidatesOf(PermissionRow row) {
    return LongStream.concat(
            row.auth().accounts().stream().mapToLong(entry -> entry.permission().actor().bits()),
            row.auth().keys().stream().mapToLong(entry -> tokenOf(entry.key())))
        .mapToObj(token -> new Candidate(token, row.owner().bits(), row.name().bits()))
        .toList();
  }

  private static long tokenOf(PublicKey key) {
    return new ByteReader(key.point().unsafeArray(), 1, Long.BYTES).readInt64();
  }
}
