package dev.nyala.chain.resource;

/**
 * The most that every payer of a transaction can afford.
 *
 * @param net in bytes
 * @param cpu in microseconds
 */
public record PayerLimits(long net, long cpu, boolean netGreylisted, boolean cpuGreylisted) {
  /** No limit; small enough that adding a leeway cannot overflow. */
  public static final PayerLimits UNLIMITED =
      new PayerLimits(Long.MAX_VALUE / 2, Long.MAX_VALUE / 2, false, false);
}
