package dev.nyala.chain.feature;

import dev.nyala.protocol.Digest;
import java.util.Set;

/**
 * Which build of nodeos a chain was begun with. A build may add host functions to genesis, which
 * leaves no mark on the genesis state or the chain's id. From then on the state lists them.
 */
public enum ChainDialect {
  STOCK,
  WAX;

  /** The main net and the public test net. */
  private static final Set<Digest> WAX_CHAINS =
      Set.of(
          Digest.fromHex("1064487b3cd1a897ce03ae5b6a865651747e2e152090f99c1d19d44e01aea5a4"),
          Digest.fromHex("f16b1833c747c43682f4386fca9cbb327929334a762755ebec17f6f23c9b8a12"));

  /** That of a public chain; {@link #STOCK} for any chain that is not known. */
  public static ChainDialect of(Digest chainId) {
    return WAX_CHAINS.contains(chainId) ? WAX : STOCK;
  }
}
