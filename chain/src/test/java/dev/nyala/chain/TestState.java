package dev.nyala.chain;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.nyala.chain.authorization.Permissions;
import dev.nyala.chain.consensus.BlockState;
import dev.nyala.chain.resource.ResourceLimits;
import dev.nyala.chain.state.AccountMetadataRow;
import dev.nyala.chain.state.AccountRow;
import dev.nyala.chain.state.GlobalPropertyRow;
import dev.nyala.chain.state.PermissionLinkRow;
import dev.nyala.chain.state.PermissionRow;
import dev.nyala.chain.state.ResourceConfigRow;
import dev.nyala.chain.state.ResourceStateRow;
import dev.nyala.chain.state.Tables;
import dev.nyala.chain.system.GenesisState;
import dev.nyala.chainbase.Database;
import dev.nyala.chainbase.StateLayer;
import dev.nyala.chainbase.WritableState;
import dev.nyala.protocol.BlockTimestamp;
import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.TimePoint;
import dev.nyala.protocol.authority.Authority;
import dev.nyala.protocol.authority.KeyWeight;
import dev.nyala.protocol.authority.PermissionLevel;
import dev.nyala.protocol.authority.PermissionLevelWeight;
import dev.nyala.protocol.authority.WaitWeight;
import dev.nyala.protocol.codec.ByteReader;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.crypto.KeyType;
import dev.nyala.protocol.crypto.PublicKey;
import dev.nyala.protocol.genesis.ChainParameter;
import dev.nyala.protocol.genesis.Genesis;
import dev.nyala.protocol.transaction.Action;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;

/** A chain's state just after genesis, with three more accounts, for tests of single rules. */
public final class TestState {
  public static final Name ALICE = Name.of("alice");
  public static final Name BOB = Name.of("bob");
  public static final Name CAROL = Name.of("carol");

  private static final Genesis GENESIS = Genesis.defaults();

  /** The chain's first block. */
  public static final BlockState HEAD = BlockState.genesis(GENESIS);

  /** The time of the block after it. */
  public static final BlockTimestamp NOW = HEAD.timestamp().next();

  private TestState() {}

  /** An account's {@code active} is {@link #keyOf} its name. Nobody has limits or uses RAM. */
  public static StateLayer create() {
    return createIn(Database.inMemory(Tables.SCHEMA));
  }

  public static StateLayer createIn(Database database) {
    StateLayer state = database.newLayer(database.checkpointRoot());
    GenesisState.create(state, GENESIS, HEAD.id());
    List.of(ALICE, BOB, CAROL).forEach(name -> addAccount(state, name));
    return state;
  }

  public static void addAccount(WritableState state, Name name) {
    long id = state.nextId(Tables.ACCOUNTS);
    state.insert(Tables.ACCOUNTS, new AccountRow(id, name, HEAD.timestamp(), Bytes.EMPTY));
    state.insert(Tables.ACCOUNT_METADATA, AccountMetadataRow.ofNewAccount(name));
    setPermission(state, name + "@owner", "", Authority.of(keyOf(name + " owner")));
    setPermission(state, name + "@active", "owner", Authority.of(keyOf(name.toString())));
    ResourceLimits.createAccount(state, name);
  }

  /** A key that stands for a name. No test here signs, so it need not be on the curve. */
  public static PublicKey keyOf(String name) {
    var packed = new ByteWriter().writeUint8(KeyType.K1.index()).writeUint8(2);
    return PublicKey.read(
        new ByteReader(packed.writeDigest(Digest.of(name.getBytes(UTF_8))).toArray()));
  }

  public static Set<PublicKey> keys(String... names) {
    return Set.copyOf(Stream.of(names).map(TestState::keyOf).toList());
  }

  /** Reads {@code alice@owner}, or {@code alice} for her active permission. */
  public static PermissionLevel level(String text) {
    String[] parts = text.split("@", -1);
    return PermissionLevel.of(parts[0], parts.length == 1 ? "active" : parts[1]);
  }

  /** An action without data, which declares these {@link #level levels}. */
  public static Action action(Name contract, String name, String... levels) {
    return new Action(
        contract, Name.of(name), Stream.of(levels).map(TestState::level).toList(), Bytes.EMPTY);
  }

  /** Each factor is a weight and a key's name, a level or a wait: "2 k", "1 bob@active", "1 9s". */
  public static Authority authority(long threshold, String... factors) {
    var keys = new ArrayList<KeyWeight>();
    var accounts = new ArrayList<PermissionLevelWeight>();
    var waits = new ArrayList<WaitWeight>();
    for (String factor : factors) {
      String[] parts = factor.split(" ", 2);
      int weight = Integer.parseInt(parts[0]);
      if (parts[1].contains("@")) {
        accounts.add(new PermissionLevelWeight(level(parts[1]), weight));
      } else if (parts[1].matches("\\d+s")) {
        waits.add(new WaitWeight(Long.parseLong(parts[1].replace("s", "")), weight));
      } else {
        keys.add(new KeyWeight(keyOf(parts[1]), weight));
      }
    }
    return new Authority(threshold, keys, accounts, waits);
  }

  /** Creates a permission, or replaces its authority. */
  public static void setPermission(
      WritableState state, String permission, String parent, Authority authority) {
    PermissionLevel level = level(permission);
    TimePoint time = HEAD.timestamp().toTimePoint();
    PermissionRow existing = Permissions.find(state, level);
    if (existing == null) {
      Permissions.create(
          state, level.actor(), level.permission(), Name.of(parent), authority, time);
    } else {
      Permissions.modify(state, existing, authority, time);
    }
  }

  /** An empty action links the whole contract. */
  public static void link(WritableState state, String permission, Name contract, String action) {
    PermissionLevel level = level(permission);
    long id = state.nextId(Tables.PERMISSION_LINKS);
    state.insert(
        Tables.PERMISSION_LINKS,
        new PermissionLinkRow(id, level.actor(), contract, Name.of(action), level.permission()));
  }

  public static void setParameter(WritableState state, ChainParameter parameter, long value) {
    GlobalPropertyRow row = GlobalPropertyRow.of(state);
    state.update(
        Tables.GLOBAL_PROPERTIES,
        row.withConfiguration(row.configuration().with(parameter, value)));
  }

  /** Sets the chain's total weights so that an account's share is exactly this much. */
  public static void grantBandwidth(
      WritableState state, Name account, long cpuMicros, long netBytes) {
    ResourceConfigRow config = ResourceLimits.config(state);
    long netTotal = config.accountNetUsageAverageWindow() * config.netLimitParameters().max();
    long cpuTotal = config.accountCpuUsageAverageWindow() * config.cpuLimitParameters().max();
    state.update(
        Tables.RESOURCE_STATE, ResourceLimits.totals(state).withTotals(netTotal, cpuTotal, 0));
    var _ = ResourceLimits.setLimits(state, account, -1, netBytes, cpuMicros);
  }

  /** Multiplies every share, as being idle does to a chain. */
  public static void expandBandwidth(WritableState state, long factor) {
    ResourceStateRow totals = ResourceLimits.totals(state);
    state.update(
        Tables.RESOURCE_STATE,
        new ResourceStateRow(
            totals.averageBlockNetUsage(),
            totals.averageBlockCpuUsage(),
            totals.pendingNetUsage(),
            totals.pendingCpuUsage(),
            totals.totalNetWeight(),
            totals.totalCpuWeight(),
            totals.totalRamBytes(),
            totals.virtualNetLimit() * factor,
            totals.virtualCpuLimit() * factor));
  }
}
