package dev.nyala.statehistory.light;

import dev.nyala.chainbase.CheckpointStore;
import dev.nyala.chainbase.Key;
import dev.nyala.chainbase.KeyRange;
import dev.nyala.protocol.Asset;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.SymbolCode;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.statehistory.feed.IndexStore;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** The spaces of the index, and look-ups in one view of them. For one thread; close it soon. */
public final class LightTables implements AutoCloseable {
  /** A {@link Source}, to what is stored of it. */
  static final int SOURCES = 1;

  /** An order's number, the words that it sorts by, and then a source. */
  static final int ORDERS = 2;

  /** A contract and a symbol's code, to the number of balances above zero. */
  static final int HOLDER_COUNTS = 3;

  /** A block that may yet lose a fork, and a source that it changed. */
  static final int REVERSIBLE = 4;

  /**
   * The empty key, to the id of the last irreversible block that is indexed. Absent during a build.
   */
  static final int PROGRESS = 5;

  static final int VERSION = 1;

  private static final int SOURCE_WORDS = 4;

  private static final long BY_AMOUNT = 1;
  private static final long BY_RAM = 2;
  private static final long BY_STAKE = 3;
  private static final long BY_RECIPIENT = 4;
  private static final long BY_CODE = 5;

  private final CheckpointStore.Snapshot view;

  /** Takes over the view. */
  LightTables(CheckpointStore.Snapshot view) {
    this.view = view;
  }

  static IndexStore open(Path folder, Digest chainId) {
    return IndexStore.open(
        folder, VERSION, chainId, "sources", "orders", "holder_counts", "reversible", "progress");
  }

  /** A fact's places in {@link #ORDERS}. */
  static List<Key> orderKeys(Source source, Fact fact) {
    List<Key> starts =
        switch (fact) {
          case Fact.Balance(_, Name contract, Asset amount) ->
              amount.amount() == 0
                  ? List.of()
                  : List.of(
                      Key.of(BY_AMOUNT, contract.bits(), source.primaryKey(), amount.amount()));
          case Fact.Resources(_, long net, long cpu, long ram) ->
              List.of(Key.of(BY_RAM, Key.signed(ram)), Key.of(BY_STAKE, Key.signed(net + cpu)));
          case Fact.Delegation delegation -> List.of(Key.of(BY_RECIPIENT, delegation.to().bits()));
          case Fact.Code code -> List.of(codeKey(code.hash()));
        };
    return starts.stream()
        .map(start -> Key.builder().fixed(start.toBytes()).fixed(source.key().toBytes()).build())
        .toList();
  }

  private static Key codeKey(Digest hash) {
    return Key.builder().u64(BY_CODE).fixed(hash.toArray()).build();
  }

  /** By contract. */
  public Stream<Fact.Balance> balancesOf(Name account) {
    return about(account, Source.BALANCES).map(Fact.Balance.class::cast);
  }

  public Optional<Fact.Balance> balance(Name account, Name contract, SymbolCode token) {
    return factAt(new Source(account, Source.BALANCES, contract, token.bits()))
        .map(Fact.Balance.class::cast);
  }

  /** The greatest first, and without empty balances. */
  public Stream<Fact.Balance> holdersOf(Name contract, SymbolCode token) {
    return descending(Key.of(BY_AMOUNT, contract.bits(), token.bits()))
        .map(Fact.Balance.class::cast);
  }

  public long holderCount(Name contract, SymbolCode token) {
    return holderCount(view, Key.of(contract.bits(), token.bits()));
  }

  static long holderCount(CheckpointStore.Snapshot view, Key token) {
    byte[] stored = view.get(HOLDER_COUNTS, token);
    return stored == null ? 0 : new ByteReader(stored).readInt64();
  }

  public Optional<Fact.Resources> resourcesOf(Name account) {
    return about(account, Source.RESOURCES).map(Fact.Resources.class::cast).findFirst();
  }

  /** The greatest first. */
  public Stream<Fact.Resources> byRam() {
    return descending(Key.of(BY_RAM)).map(Fact.Resources.class::cast);
  }

  /** The greatest sum of CPU and NET first. */
  public Stream<Fact.Resources> byStake() {
    return descending(Key.of(BY_STAKE)).map(Fact.Resources.class::cast);
  }

  public Stream<Fact.Delegation> delegationsBy(Name account) {
    return about(account, Source.DELEGATIONS).map(Fact.Delegation.class::cast);
  }

  public Stream<Fact.Delegation> delegationsTo(Name account) {
    return ascending(Key.of(BY_RECIPIENT, account.bits())).map(Fact.Delegation.class::cast);
  }

  public Stream<Fact.Code> accountsWith(Digest codeHash) {
    return ascending(codeKey(codeHash)).map(Fact.Code.class::cast);
  }

  private Stream<Fact> about(Name account, Name table) {
    return IndexStore.entries(view, SOURCES, KeyRange.prefix(Key.of(account.bits(), table.bits())))
        .map(entry -> Source.in(entry.key(), 0).factOf(entry.value()));
  }

  private Stream<Fact> ascending(Key prefix) {
    return IndexStore.entries(view, ORDERS, KeyRange.prefix(prefix)).map(this::ordered);
  }

  private Stream<Fact> descending(Key prefix) {
    return IndexStore.entriesBackwards(view, ORDERS, KeyRange.prefix(prefix)).map(this::ordered);
  }

  private Fact ordered(CheckpointStore.Entry entry) {
    return factAt(Source.in(entry.key(), entry.key().length() / Long.BYTES - SOURCE_WORDS))
        .orElseThrow();
  }

  private Optional<Fact> factAt(Source source) {
    return Optional.ofNullable(view.get(SOURCES, source.key())).map(source::factOf);
  }

  @Override
  public void close() {
    view.close();
  }
}
