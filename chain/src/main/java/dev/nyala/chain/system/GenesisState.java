package dev.nyala.chain.system;

import dev.nyala.chain.authorization.Permissions;
import dev.nyala.chain.execution.operation.OperationLog;
import dev.nyala.chain.feature.ChainDialect;
import dev.nyala.chain.host.HostFunctions;
import dev.nyala.chain.resource.ResourceLimits;
import dev.nyala.chain.state.AccountMetadataRow;
import dev.nyala.chain.state.BlockSummaryRow;
import dev.nyala.chain.state.ChainConstants;
import dev.nyala.chain.state.DynamicGlobalPropertyRow;
import dev.nyala.chain.state.GlobalPropertyRow;
import dev.nyala.chain.state.PermissionRow;
import dev.nyala.chain.state.ProtocolStateRow;
import dev.nyala.chain.state.ResourceConfigRow;
import dev.nyala.chain.state.ResourceStateRow;
import dev.nyala.chain.state.Tables;
import dev.nyala.chainbase.WritableState;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.SystemNames;
import dev.nyala.protocol.TimePoint;
import dev.nyala.protocol.authority.Authority;
import dev.nyala.protocol.authority.PermissionLevel;
import dev.nyala.protocol.genesis.Genesis;
import java.util.List;

/** The state of a chain at its first block. */
public final class GenesisState {
  /** Nothing satisfies it. */
  private static final Authority NOBODY = new Authority(1, List.of(), List.of(), List.of());

  private GenesisState() {}

  /** Fills an empty layer. */
  public static void create(WritableState state, Genesis genesis, Digest firstBlockId) {
    genesis.initialConfiguration().validate();
    BlockSummaryRow.remember(state, firstBlockId);
    state.insert(
        Tables.GLOBAL_PROPERTIES,
        GlobalPropertyRow.atGenesis(genesis.initialConfiguration(), genesis.chainId()));
    state.insert(Tables.DYNAMIC_GLOBAL_PROPERTIES, new DynamicGlobalPropertyRow(0));
    state.insert(
        Tables.PROTOCOL_STATE,
        new ProtocolStateRow(
            List.of(),
            List.of(),
            HostFunctions.genesisNames(ChainDialect.of(genesis.chainId())),
            ChainConstants.GENESIS_KEY_TYPES));
    state.insert(Tables.RESOURCE_CONFIG, ResourceConfigRow.GENESIS);
    state.insert(Tables.RESOURCE_STATE, ResourceStateRow.GENESIS);
    state.insert(Tables.PERMISSIONS, PermissionRow.RESERVED);

    TimePoint now = genesis.initialTimestamp();
    createSystemAccount(state, Authority.of(genesis.initialKey()), now);
    createAccount(state, SystemNames.NULL_ACCOUNT, NOBODY, NOBODY, now);
    createProducersAccount(state, now);
  }

  /** Nobody pays for the ABI, although replacing it refunds its size. */
  private static void createSystemAccount(WritableState state, Authority authority, TimePoint now) {
    Name name = SystemNames.EOSIO;
    createAccount(state, name, authority, authority, now);
    state.update(Tables.ACCOUNTS, Accounts.require(state, name).withAbi(NativeAbi.packed()));
    state.update(
        Tables.ACCOUNT_METADATA, AccountMetadataRow.require(state, name).withPrivileged(true));
  }

  /** Nobody pays for the two extra permissions either. */
  private static void createProducersAccount(WritableState state, TimePoint now) {
    Name name = SystemNames.PRODUCERS_ACCOUNT;
    Authority eosio = Authority.of(new PermissionLevel(SystemNames.EOSIO, SystemNames.ACTIVE));
    createAccount(state, name, NOBODY, eosio, now);
    Permissions.create(state, name, SystemNames.PRODUCER_MAJORITY, SystemNames.ACTIVE, eosio, now);
    Permissions.create(
        state, name, SystemNames.PRODUCER_MINORITY, SystemNames.PRODUCER_MAJORITY, eosio, now);
  }

  private static void createAccount(
      WritableState state, Name name, Authority owner, Authority active, TimePoint now) {
    Accounts.register(state, name, now);
    ResourceLimits.addRamUsage(
        state, name, Accounts.complete(state, name, owner, active, now, OperationLog.OFF));
  }
}
