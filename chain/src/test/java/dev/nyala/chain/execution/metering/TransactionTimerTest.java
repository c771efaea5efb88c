package dev.nyala.chain.execution.metering;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.nyala.chain.execution.BlockInterruptedException;
import dev.nyala.chain.execution.Interruption;
import dev.nyala.protocol.ChainException;
import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.SystemNames;
import org.junit.jupiter.api.Test;

class TransactionTimerTest {
  private static final long LIMIT = 30_000;

  private final HandClock clock = new HandClock();
  private final WarmUp warmUp = new WarmUp();

  private long timeLost;

  TransactionTimerTest() {
    warmUp.commonPath().spend(WarmUp.COMMON_PATH_MICROS);
  }

  @Test
  void aPauseIsNeitherBilledNorHeldAgainstTheLimit() {
    TransactionTimer watch = start(CpuBudget.UNLIMITED);
    clock.run(200);
    clock.pause(10 * LIMIT);
    watch.check();
    assertThat(watch.stop()).isEqualTo(200);
  }

  @Test
  void theJvmsClockLeavesOutTimeInWhichTheThreadStandsStill() throws InterruptedException {
    ExecutionClock system = ExecutionClock.system();
    long before = system.cpuMicros();
    Thread.sleep(200);
    assertThat(system.cpuMicros() - before).isLessThan(100_000);
  }

  @Test
  void aPauseThatOutlastsTheBlockIsNoFaultOfTheTransaction() {
    TransactionTimer watch = start(100_000);
    clock.pause(100_000);
    assertStopped(watch, ErrorCode.DEADLINE);
  }

  @Test
  void aTransactionThatNoBlockHasTimeForFailsAsOneThatRanTooLong() {
    timeLost = TransactionTimer.LOST_MICROS_MAX - 100_000;
    TransactionTimer watch = start(100_000);
    clock.pause(100_000);
    assertStopped(watch, ErrorCode.TX_CPU_USAGE_EXCEEDED);
  }

  @Test
  void coldCodeIsBilledAndLimitedByItsWork() {
    TransactionTimer watch = startCold(allowance(1_000_000), 2_000);
    clock.run(10 * LIMIT);
    watch.check();
    assertThat(watch.stop()).isEqualTo(2_000);
  }

  @Test
  void coldCodeThatDoesTooMuchWorkIsStopped() {
    TransactionTimer watch = startCold(allowance(1_000_000), LIMIT);
    clock.run(10 * LIMIT);
    assertStopped(watch, ErrorCode.TX_CPU_USAGE_EXCEEDED);
  }

  @Test
  void noBillIsAboveTheMeasuredTime() {
    assertThat(bill(allowance(1_000_000), 2_000, 300)).isEqualTo(300);
  }

  @Test
  void codeThatStaysSlowUsesUpItsAllowanceAndThenPays() {
    WarmUpAllowance code = allowance(15_000);
    assertThat(bill(code, 100, 10_100)).isEqualTo(100);
    assertThat(bill(code, 100, 10_100)).isEqualTo(5_100);
    assertThat(bill(code, 100, 10_100)).isEqualTo(10_100);
  }

  @Test
  void codeThatIsNeverSlowGrowsWarmToo() {
    WarmUpAllowance code = allowance(10 * WarmUp.RUN_MICROS);
    for (int run = 0; run < 10; run++) {
      assertThat(bill(code, 100, 100)).isEqualTo(100);
    }
    assertThat(bill(code, 100, 500)).isEqualTo(500);
  }

  @Test
  void everNewCodeCostsTheNodeOnlyItsReserveAndAShareOfItsTime() {
    long excused = 0;
    for (int run = 0; run < 1_000; run++) {
      excused += 100_000 - bill(allowance(1_000_000), 100, 100_000);
    }
    long most = WarmUpAllowance.MICROS_MAX + clock.elapsedMicros() / WarmUp.RESERVE_SHARE;
    assertThat(excused).isBetween(most * 9 / 10, most);
  }

  @Test
  void compilingIsLeftOutOnceHoweverItNests() {
    TransactionTimer watch = start(CpuBudget.UNLIMITED);
    clock.run(70);
    var _ =
        watch.unbilled(
            () ->
                watch.unbilled(
                    () -> {
                      clock.run(10 * LIMIT);
                      return clock;
                    }));
    watch.check();
    assertThat(watch.stop()).isEqualTo(70);
  }

  @Test
  void aGivenBillSetsNoLimitButAnInterruptionStillStopsIt() {
    var interruption = new Interruption();
    clock.run(7);
    var timer = new TransactionTimer(clock, warmUp, interruption, CpuBudget.billed(100));
    timer.limitTo(LIMIT, ErrorCode.TX_CPU_USAGE_EXCEEDED, "the limit");
    clock.run(LIMIT);
    clock.pause(LIMIT);
    timer.check();
    assertThat(timer.stop()).isEqualTo(2 * LIMIT);
    interruption.request();
    assertThatThrownBy(timer::check).isInstanceOf(BlockInterruptedException.class);
  }

  @Test
  void ofTwoEqualLimitsTheLaterGivesTheError() {
    TransactionTimer watch = start(CpuBudget.UNLIMITED);
    watch.limitTo(LIMIT, ErrorCode.LEEWAY_DEADLINE, "another limit");
    clock.run(LIMIT);
    assertStopped(watch, ErrorCode.LEEWAY_DEADLINE);
  }

  @Test
  void cpuTimeIsNotReadUntilALimitCouldHaveBeenReached() {
    TransactionTimer watch = start(CpuBudget.UNLIMITED);
    watch.check();
    int readings = clock.cpuReadings;
    clock.run(LIMIT - 1);
    watch.check();
    assertThat(clock.cpuReadings).isEqualTo(readings);
  }

  @Test
  void theFirstReadingAtTheEndStands() {
    TransactionTimer watch = start(CpuBudget.UNLIMITED);
    clock.run(200);
    assertThat(watch.stop()).isEqualTo(200);
    clock.run(200);
    assertThat(watch.stop()).isEqualTo(200);
  }

  @Test
  void anErrorHandlerGoesOnWithTheBillAndTheDeadlineOfItsDeferredTransaction() {
    clock.run(7);
    TransactionTimer deferred = start(1_000);
    clock.run(200);
    clock.pause(100);
    CpuBudget rest = new CpuBudget.Measured(1_000, 0, LIMIT, 0, 0, 0).after(deferred);
    var handler = new TransactionTimer(clock, warmUp, new Interruption(), rest);
    clock.run(699);
    handler.check();
    clock.run(1);
    assertStopped(handler, ErrorCode.DEADLINE);
    assertThat(handler.stop()).isEqualTo(900);
  }

  @Test
  void eachNativeActionIsExcusedForASecond() {
    for (long expected : new long[] {0, 200_000}) {
      TransactionTimer watch = start(CpuBudget.UNLIMITED);
      watch.noteNativeAction(SystemNames.SETCODE);
      clock.run(600_000);
      assertThat(watch.stop()).isEqualTo(expected);
    }
  }

  @Test
  void aNewNodeIsExcusedWhateverRuns() {
    var watch = new TransactionTimer(clock, new WarmUp(), new Interruption(), CpuBudget.measured());
    clock.run(WarmUp.COMMON_PATH_MICROS + 5);
    assertThat(watch.stop()).isEqualTo(5);
  }

  @Test
  void workThatIsNotBilledStillGivesItsResult() {
    assertThat(start(CpuBudget.UNLIMITED).unbilled(() -> run(9))).isEqualTo(9);
    var given = new TransactionTimer(clock, warmUp, new Interruption(), CpuBudget.billed(100));
    assertThat(given.unbilled(() -> run(9))).isEqualTo(9);
  }

  private long run(long micros) {
    clock.run(micros);
    return micros;
  }

  private long bill(WarmUpAllowance code, long work, long measured) {
    TransactionTimer watch = startCold(code, work);
    clock.run(measured);
    return watch.stop();
  }

  private TransactionTimer startCold(WarmUpAllowance code, long workMicros) {
    TransactionTimer watch = start(CpuBudget.UNLIMITED);
    watch.noteCode(code);
    watch.countWork(workMicros * 1_000);
    return watch;
  }

  private TransactionTimer start(long timeLeft) {
    var budget = new CpuBudget.Measured(timeLeft, timeLost, LIMIT, 0, 0, 0);
    var watch = new TransactionTimer(clock, warmUp, new Interruption(), budget);
    watch.limitTo(LIMIT, ErrorCode.TX_CPU_USAGE_EXCEEDED, "the limit");
    return watch;
  }

  private static WarmUpAllowance allowance(long micros) {
    var allowance = new WarmUpAllowance();
    allowance.grant(micros);
    return allowance;
  }

  private static void assertStopped(TransactionTimer watch, ErrorCode code) {
    assertThatThrownBy(watch::check)
        .isInstanceOfSatisfying(
            ChainException.class, stop -> assertThat(stop.errorCode()).isEqualTo(code));
  }
}
