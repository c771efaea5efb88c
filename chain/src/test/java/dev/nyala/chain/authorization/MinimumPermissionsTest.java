package dev.nyala.chain.authorization;

import static dev.nyala.chain.TestState.ALICE;
import static dev.nyala.chain.TestState.BOB;
import static dev.nyala.chain.TestState.CAROL;
import static dev.nyala.chain.TestState.NOW;
import static dev.nyala.chain.TestState.action;
import static dev.nyala.chain.TestState.authority;
import static dev.nyala.chain.TestState.level;
import static dev.nyala.chain.TestState.link;
import static dev.nyala.chain.TestState.setPermission;
import static dev.nyala.protocol.ErrorCode.ACTION_VALIDATE;
import static dev.nyala.protocol.ErrorCode.IRRELEVANT_AUTH;
import static dev.nyala.protocol.ErrorCode.PERMISSION_QUERY;
import static dev.nyala.protocol.ErrorCode.TRANSACTION;
import static dev.nyala.protocol.ErrorCode.TX_NOT_FOUND;
import static dev.nyala.protocol.ErrorCode.UNSATISFIED_AUTHORIZATION;
import static dev.nyala.protocol.Refusals.assertRefused;
import static dev.nyala.protocol.SystemNames.ACTIVE;
import static dev.nyala.protocol.SystemNames.EOSIO;
import static dev.nyala.protocol.SystemNames.OWNER;
import static org.assertj.core.api.Assertions.assertThat;

import dev.nyala.chain.TestState;
import dev.nyala.chain.execution.deferred.DeferredQueue;
import dev.nyala.chain.feature.Feature;
import dev.nyala.chain.feature.FeatureSet;
import dev.nyala.chainbase.WritableState;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.Digest;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.SystemNames;
import dev.nyala.protocol.TimePointSec;
import dev.nyala.protocol.UInt128;
import dev.nyala.protocol.action.CancelDelay;
import dev.nyala.protocol.action.DeleteAuth;
import dev.nyala.protocol.action.LinkAuth;
import dev.nyala.protocol.action.NativeAction;
import dev.nyala.protocol.action.UnlinkAuth;
import dev.nyala.protocol.action.UpdateAuth;
import dev.nyala.protocol.authority.Authority;
import dev.nyala.protocol.authority.PermissionLevel;
import dev.nyala.protocol.genesis.ChainConfig;
import dev.nyala.protocol.transaction.Action;
import dev.nyala.protocol.transaction.Transaction;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Alice's permissions are owner, active, trade and bid, each below the one before, and vote. */
class MinimumPermissionsTest {
  private static final Name TRADE = Name.of("trade");
  private static final Name BID = Name.of("bid");
  private static final Name PAY = Name.of("pay");
  private static final Authority ANY = authority(1, "1 key");

  private final WritableState state = TestState.create();

  private FeatureSet features = FeatureSet.NONE;

  MinimumPermissionsTest() {
    setPermission(state, "alice@trade", "active", ANY);
    setPermission(state, "alice@bid", "trade", ANY);
    setPermission(state, "alice@vote", "active", ANY);
  }

  @Test
  void anActionNeedsActiveUnlessItIsLinked() {
    assertThat(enoughFor(this::pay)).containsExactly("owner", "active");
  }

  @Test
  void aLinkedActionNeedsThatPermissionOrAnAncestor() {
    link(state, "alice@bid", CAROL, "pay");
    assertThat(enoughFor(this::pay)).containsExactly("owner", "active", "trade", "bid");
  }

  @Test
  void aLinkToTheActionOverridesOneToItsContract() {
    link(state, "alice@vote", CAROL, "");
    assertThat(enoughFor(this::pay)).containsExactly("owner", "active", "vote");
    link(state, "alice@owner", CAROL, "pay");
    assertThat(enoughFor(this::pay)).containsExactly("owner");
  }

  @Test
  void anActionLinkedToAnyTakesEveryPermission() {
    link(state, "alice@eosio.any", CAROL, "pay");
    assertThat(enoughFor(this::pay)).hasSize(5);
    assertThat(enoughFor(new UnlinkAuth(ALICE, CAROL, PAY))).hasSize(5);
  }

  @Test
  void aLinkToAPermissionThatIsGoneFailsTheAction() {
    link(state, "alice@gone", CAROL, "pay");
    assertRefused(PERMISSION_QUERY, () -> pay(level("alice@owner")));
  }

  @Test
  void changingAPermissionNeedsItOrAnAncestor() {
    assertThat(enoughFor(new UpdateAuth(ALICE, TRADE, ACTIVE, ANY)))
        .containsExactly("owner", "active", "trade");
    assertThat(enoughFor(new DeleteAuth(ALICE, TRADE))).containsExactly("owner", "active", "trade");
  }

  @Test
  void creatingAPermissionNeedsItsParent() {
    assertThat(enoughFor(new UpdateAuth(ALICE, Name.of("new"), BID, ANY)))
        .containsExactly("owner", "active", "trade", "bid");
  }

  @Test
  void linkingAndUnlinkingNeedWhatTheActionNeedsNow() {
    var linking = new LinkAuth(ALICE, CAROL, PAY, BID);
    assertThat(enoughFor(linking)).containsExactly("owner", "active");
    link(state, "alice@vote", CAROL, "pay");
    assertThat(enoughFor(linking)).containsExactly("owner", "active", "vote");
    assertThat(enoughFor(new UnlinkAuth(ALICE, CAROL, PAY)))
        .containsExactly("owner", "active", "vote");
  }

  @Test
  void unlinkingNeedsALink() {
    assertRefused(TRANSACTION, () -> check(new UnlinkAuth(ALICE, CAROL, PAY), "alice"));
  }

  @Test
  void onlyTheAccountItselfChangesItsPermissionsAndLinks() {
    link(state, "alice@active", CAROL, "pay");
    for (NativeAction change :
        List.of(
            new UpdateAuth(ALICE, ACTIVE, OWNER, ANY),
            new DeleteAuth(ALICE, ACTIVE),
            new LinkAuth(ALICE, CAROL, PAY, TRADE),
            new UnlinkAuth(ALICE, CAROL, PAY))) {
      assertRefused(IRRELEVANT_AUTH, () -> check(change, "bob"));
      assertRefused(IRRELEVANT_AUTH, () -> check(change, "alice", "alice@owner"));
    }
  }

  @Test
  void anotherContractsUpdateauthCanBeLinkedOnlyAfterTheFix() {
    var foreign = new LinkAuth(ALICE, CAROL, SystemNames.UPDATEAUTH, TRADE);
    var system = new LinkAuth(ALICE, EOSIO, SystemNames.UPDATEAUTH, TRADE);
    assertRefused(ACTION_VALIDATE, () -> check(foreign, "alice"));
    features = FeatureSet.of(Feature.FIX_LINKAUTH_RESTRICTION);
    check(foreign, "alice");
    assertRefused(ACTION_VALIDATE, () -> check(system, "alice"));
  }

  @Test
  void cancellingNeedsAPermissionThatTheDelayedTransactionDeclares() {
    Digest id = queue(Name.EMPTY, "alice@trade");
    assertThat(enoughFor(new CancelDelay(level("alice@trade"), id)))
        .containsExactly("owner", "active", "trade");
    assertRefused(IRRELEVANT_AUTH, () -> check(new CancelDelay(level("alice@trade"), id), "bob"));
    assertRefused(ACTION_VALIDATE, () -> check(new CancelDelay(level("alice"), id), "alice"));
  }

  @Test
  void onlyAUsersTransactionCanBeCancelled() {
    Digest sentByContract = queue(BOB, "alice");
    for (Digest id : List.of(sentByContract, Digest.ZERO)) {
      assertRefused(TX_NOT_FOUND, () -> check(new CancelDelay(level("alice"), id), "alice"));
    }
  }

  @Test
  void cancellingCountsAsHavingWaitedTheDelayButOtherActionsDoNot() {
    Action cancel = new CancelDelay(level("alice"), queue(Name.EMPTY, "alice")).by(ALICE);
    Action delete = new DeleteAuth(ALICE, BID).by(ALICE);
    var manager = new AuthorizationManager(state, features, ChainConfig.DEFAULT, () -> {});
    Credentials none = Credentials.ofKeys(Set.of(), 0);
    setPermission(state, "alice@active", "owner", authority(1, "1 30s"));
    manager.checkActions(List.of(cancel), none);
    assertRefused(
        UNSATISFIED_AUTHORIZATION, () -> manager.checkActions(List.of(delete, cancel), none));
    setPermission(state, "alice@active", "owner", authority(1, "1 31s"));
    assertRefused(UNSATISFIED_AUTHORIZATION, () -> manager.checkActions(List.of(cancel), none));
  }

  /** Queues a transaction for 30 seconds. */
  private Digest queue(Name sender, String declared) {
    List<Action> actions = List.of(action(CAROL, "pay", declared));
    var delayed =
        new Transaction(TimePointSec.EPOCH, 0, 0, 0, 0, 30, List.of(), actions, List.of());
    var _ =
        DeferredQueue.add(
            state, NOW.toTimePoint(), delayed.id(), sender, UInt128.ZERO, ALICE, delayed);
    return delayed.id();
  }

  private void pay(PermissionLevel declared) {
    new MinimumPermissions(state, features).check(action(CAROL, "pay"), declared);
  }

  private void check(NativeAction action, String... declared) {
    var levels = Stream.of(declared).map(TestState::level).toArray(PermissionLevel[]::new);
    var _ = new MinimumPermissions(state, features).checkNative(action.toAction(levels));
  }

  private List<String> enoughFor(NativeAction action) {
    return enoughFor(declared -> check(action, declared.toString()));
  }

  /** Those of Alice's permissions that pass a check. The others must be refused as irrelevant. */
  private static List<String> enoughFor(Consumer<PermissionLevel> check) {
    var enough = new ArrayList<String>();
    for (String permission : List.of("owner", "active", "trade", "bid", "vote")) {
      try {
        check.accept(level("alice@" + permission));
        enough.add(permission);
      } catch (ChainException refusal) {
        assertThat(refusal.errorCode()).isEqualTo(IRRELEVANT_AUTH);
      }
    }
    return enough;
  }
}
