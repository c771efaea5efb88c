package dev.nyala.chain.resource;

import static dev.nyala.chain.state.ChainConstants.MAX_ELASTIC_MULTIPLIER;

import dev.nyala.protocol.ErrorCode;
import dev.nyala.protocol.Name;
import java.util.Set;

/**
 * How much of the bandwidth that an idle chain lends out a producer lets accounts use.
 *
 * @param accounts those that get none of it
 * @param limit the multiple of their guaranteed share that all others may reach
 */
public record Greylist(Set<Name> accounts, long limit) {
  /** Holds nobody back. */
  public static final Greylist NONE = new Greylist(Set.of(), MAX_ELASTIC_MULTIPLIER);

  public Greylist {
    if (limit < 1 || limit > MAX_ELASTIC_MULTIPLIER) {
      throw ErrorCode.MISC.because(
          "the greylist limit is " + limit + "; give one from 1 to " + MAX_ELASTIC_MULTIPLIER);
    }
    accounts = Set.copyOf(accounts);
  }

  /** The multiple of its guaranteed share that this account may reach. */
  public long limitFor(Name account) {
    return accounts.contains(account) ? 1 : limit;
  }
}
