package dev.nyala.chain.execution.metering;

import static dev.nyala.chain.TestState.ALICE;
import static dev.nyala.chain.TestState.BOB;
import static dev.nyala.protocol.Refusals.assertRefused;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nyala.chain.TestState;
import dev.nyala.chain.resource.ResourceLimits;
import dev.nyala.chainbase.WritableState;
import dev.nyala.protocol.ErrorCode;
import org.junit.jupiter.api.Test;

class RamBillTest {
  private final WritableState state = TestState.create();
  private final RamBill bill = new RamBill(state);

  RamBillTest() {
    var _ = ResourceLimits.setLimits(state, ALICE, 100, -1, -1);
    var _ = ResourceLimits.setLimits(state, BOB, 100, -1, -1);
  }

  @Test
  void anAccountMayPassItsLimitUntilTheTransactionEnds() {
    bill.add(ALICE, 500);
    bill.add(ALICE, -400);
    bill.verify();
    bill.add(ALICE, 1);
    assertRefused(ErrorCode.RAM_USAGE_EXCEEDED, bill::verify);
  }

  @Test
  void anAccountThatIsOverItsLimitMayStillBeRefunded() {
    ResourceLimits.addRamUsage(state, ALICE, 500);
    bill.add(ALICE, -1);
    bill.add(ALICE, 0);
    bill.verify();
    bill.verifyLater(ALICE);
    assertRefused(ErrorCode.RAM_USAGE_EXCEEDED, bill::verify);
  }

  @Test
  void theFirstAccountByNameIsBlamed() {
    bill.add(BOB, 101);
    bill.add(ALICE, 101);
    assertThatThrownBy(bill::verify).hasMessageContaining("alice");
  }
}
