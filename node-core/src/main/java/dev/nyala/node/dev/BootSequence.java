package dev.nyala.node.dev;

import dev.nyala.chain.control.ChainReader;
import dev.nyala.chain.feature.Feature;
import dev.nyala.chain.state.ContractTableRow;
import dev.nyala.chain.state.Tables;
import dev.nyala.protocol.Asset;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.SystemNames;
import dev.nyala.protocol.action.StandardActions;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.transaction.Action;
import java.time.Duration;
import java.util.List;
import java.util.stream.Stream;

/**
 * Takes a chain from genesis to one that contracts can be tried on. It does so by ordinary
 * transactions, so any node can replay the blocks. Each step is skipped if it has been done, so a
 * boot that was cut short goes on at the next start.
 */
public record BootSequence(DevChain dev) {
  public static final Name TOKEN = Name.of("eosio.token");
  static final Asset FUNDS = Asset.of("1000000.0000 SYS");
  private static final Asset MAX_SUPPLY = Asset.of("100000000000.0000 SYS");

  /** No less than the time that the boot's blocks span. */
  public static final Duration SPAN = Duration.ofSeconds(10);

  public void run(List<Name> accounts) {
    if (dev.head().finality() == null) {
      activateFeatures();
      dev.deploy(SystemNames.EOSIO, Contract.bundled("bios", "bios"));
      startSavanna();
    }
    if (!hasToken()) {
      createToken();
    }
    dev.commit(
        accounts.stream()
            .distinct()
            .filter(account -> !dev.hasAccount(account))
            .flatMap(BootSequence::funded)
            .toList());
  }

  private void activateFeatures() {
    if (!dev.head().features().has(Feature.PREACTIVATE_FEATURE)) {
      dev.schedule()
          .producer()
          .starts()
          .scheduleFeatures(List.of(Feature.PREACTIVATE_FEATURE.digest()));
    }
    // This block also activates what an interrupted boot had pre-activated.
    dev.produce(1);
    List<Action> activations =
        dev.chain().services().features().offered().stream()
            .filter(feature -> !dev.head().features().has(feature))
            .map(feature -> StandardActions.activate(feature.digest()))
            .toList();
    if (!activations.isEmpty()) {
      dev.deploy(SystemNames.EOSIO, Contract.bundled("boot", "bios"));
      dev.commit(activations);
    }
  }

  private void startSavanna() {
    ByteWriter policy =
        new ByteWriter()
            .writeUint64(1)
            .writeListSize(1)
            .writeString("eosio")
            .writeUint64(1)
            .writeString(DevKeys.FINALIZER.publicKey().toString())
            .writeString(DevKeys.FINALIZER.proofOfPossession().toString());
    dev.commit(List.of(Action.of(SystemNames.EOSIO, "setfinalizer", SystemNames.EOSIO, policy)));
  }

  private boolean hasToken() {
    try (ChainReader reader = dev.chain().read()) {
      return reader
              .state()
              .get(
                  Tables.CONTRACT_TABLES,
                  ContractTableRow.key(
                      TOKEN, new Name(FUNDS.symbol().code().bits()), Name.of("stat")))
          != null;
    }
  }

  private void createToken() {
    dev.deploy(TOKEN, Contract.bundled("token", "token"));
    dev.commit(List.of(StandardActions.createToken(TOKEN, SystemNames.EOSIO, MAX_SUPPLY)));
  }

  private static Stream<Action> funded(Name account) {
    Name issuer = SystemNames.EOSIO;
    return Stream.of(
        DevChain.creation(account),
        StandardActions.issue(TOKEN, issuer, FUNDS),
        StandardActions.transfer(TOKEN, issuer, account, FUNDS, ""));
  }
}
