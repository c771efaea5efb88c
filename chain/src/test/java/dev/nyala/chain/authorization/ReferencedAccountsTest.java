package dev.nyala.chain.authorization;

import static dev.nyala.chain.TestState.CAROL;
import static dev.nyala.chain.TestState.action;
import static dev.nyala.protocol.Refusals.assertRefused;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nyala.chain.TestState;
import dev.nyala.chainbase.WritableState;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import dev.nyala.protocol.TimePointSec;
import dev.nyala.protocol.transaction.Action;
import dev.nyala.protocol.transaction.Transaction;
import java.util.List;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ReferencedAccountsTest {
  private static final Name NOBODY = Name.of("nobody");
  private static final Action AUTHORIZED = action(CAROL, "pay", "alice");
  private static final Action UNAUTHORIZED = action(CAROL, "pay");

  private final WritableState state = TestState.create();

  @Test
  void aTransactionNeedsAnAuthorizationInAtLeastOneAction() {
    check(List.of(), List.of(AUTHORIZED, UNAUTHORIZED), false);
    assertRefused(ErrorCode.TX_NO_AUTHS, () -> check(List.of(), List.of(UNAUTHORIZED), false));
  }

  @Test
  void readOnlyAndContextFreeActionsMayHaveNone() {
    check(List.of(UNAUTHORIZED), List.of(UNAUTHORIZED), true);
    assertRefused(ErrorCode.TRANSACTION, () -> check(List.of(), List.of(AUTHORIZED), true));
    assertRefused(
        ErrorCode.TRANSACTION, () -> check(List.of(AUTHORIZED), List.of(AUTHORIZED), false));
    assertRefused(
        ErrorCode.ACTION_VALIDATE,
        () -> ReferencedAccounts.checkContextFreeInline(state, AUTHORIZED));
  }

  @Test
  void theContractOfEveryActionMustExist() {
    List<Action> absent = List.of(action(NOBODY, "pay"));
    assertRefused(ErrorCode.TRANSACTION, () -> check(List.of(), absent, false));
    assertRefused(ErrorCode.TRANSACTION, () -> check(absent, List.of(AUTHORIZED), false));
  }

  @ParameterizedTest
  @CsvSource({
    "nobody@active, ACTION_VALIDATE, account nobody",
    "nobody@, ACTION_VALIDATE, account nobody",
    "@active, ACTION_VALIDATE, account",
    "alice@nothing, ACTION_VALIDATE, permission alice@nothing",
    "alice@, INVALID_PERMISSION, needs both"
  })
  void aMissingActorIsReportedBeforeAMissingPermission(
      String declared, ErrorCode code, String message) {
    ThrowingCallable check =
        () -> ReferencedAccounts.checkInline(state, action(CAROL, "pay", declared));
    assertRefused(code, check);
    assertThatThrownBy(check).hasMessageContaining(message);
  }

  private void check(List<Action> contextFree, List<Action> actions, boolean readOnly) {
    var transaction =
        new Transaction(TimePointSec.EPOCH, 0, 0, 0, 0, 0, contextFree, actions, List.of());
    ReferencedAccounts.check(state, transaction, readOnly);
  }
}
