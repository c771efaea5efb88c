package dev.nyala.benchmarks.chains;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.nyala.protocol.Bytes;
import dev.nyala.protocol.codec.ByteWriter;
import dev.nyala.protocol.json.Json;
import dev.nyala.protocol.transaction.Action;
import java.io.IOException;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import org.bouncycastle.util.BigIntegers;

/** Two ERC-20 tokens and their Uniswap V2 pair, inside the EOS EVM contract. */
final class Uniswap {
  private static final int WORD_BYTES = 32;
  private static final long GAS_LIMIT = 8_000_000;
  private static final BigInteger SUPPLY = BigInteger.TEN.pow(30);
  private static final BigInteger LIQUIDITY = BigInteger.TEN.pow(24);
  private static final BigInteger NO_DEADLINE = BigInteger.TWO.pow(64);
  private static final int HOLDERS = 100_000;

  private final Evm evm;
  private final Path folder;
  private final BigInteger first;
  private final BigInteger second;
  private final BigInteger router;
  private long nonce = Evm.FIRST_FREE_NONCE;

  /** Deploys all of it, from the build artifacts of Uniswap's npm packages in a folder. */
  Uniswap(Boot boot, Path folder) throws IOException {
    this.evm = new Evm(boot.contracts(), folder);
    this.folder = folder;
    ChainMaker chain = boot.chain();
    evm.setUp().forEach(chain::push);
    BigInteger owner = new BigInteger(1, Evm.sender());
    first = deploy(chain, "ERC20", SUPPLY);
    second = deploy(chain, "ERC20", SUPPLY);
    router = deploy(chain, "UniswapV2Router02", deploy(chain, "UniswapV2Factory", owner), first);
    chain.push(call(first, "approve(address,uint256)", router, SUPPLY));
    chain.push(call(second, "approve(address,uint256)", router, SUPPLY));
    chain.push(
        call(
            router,
            "addLiquidity(address,address,uint256,uint256,uint256,uint256,address,uint256)",
            first,
            second,
            LIQUIDITY,
            LIQUIDITY,
            LIQUIDITY,
            LIQUIDITY,
            owner,
            NO_DEADLINE));
    chain.produce(1);
    requireNewHolder(chain, transfer(holder(HOLDERS)));
    requireNewHolder(chain, swap(holder(HOLDERS + 1), first, second));
  }

  /** Two in three calls are transfers, and the third is a swap. They must be sent in order. */
  Action next(Random random) {
    BigInteger holder = holder(random.nextInt(HOLDERS));
    return switch (random.nextInt(6)) {
      case 0 -> swap(holder, first, second);
      case 1 -> swap(holder, second, first);
      default -> transfer(holder);
    };
  }

  private Action transfer(BigInteger to) {
    return call(first, "transfer(address,uint256)", to, BigInteger.TEN.pow(15));
  }

  private Action swap(BigInteger to, BigInteger paid, BigInteger bought) {
    BigInteger pathOffset = BigInteger.valueOf(5L * WORD_BYTES);
    return call(
        router,
        "swapExactTokensForTokens(uint256,uint256,address[],address,uint256)",
        BigInteger.TEN.pow(18),
        BigInteger.ONE,
        pathOffset,
        to,
        NO_DEADLINE,
        BigInteger.TWO,
        paid,
        bought);
  }

  /** A call that reverts is a valid transaction, and would be measured unnoticed. */
  private static void requireNewHolder(ChainMaker chain, Action payment) throws IOException {
    long before = chain.contractRows();
    chain.push(payment);
    chain.produce(1);
    if (chain.contractRows() <= before) {
      throw new IOException("An EVM call paid nobody. Are the artifacts those of Uniswap V2?");
    }
  }

  private static BigInteger holder(int number) {
    return BigInteger.ONE.shiftLeft(128).add(BigInteger.valueOf(number));
  }

  /** Returns the new contract's address. */
  private BigInteger deploy(ChainMaker chain, String artifact, BigInteger... arguments)
      throws IOException {
    Json build = Json.parse(Files.readString(folder.resolve(artifact + ".json")));
    byte[] code = Bytes.fromHex(build.get("bytecode").string()).toArray();
    chain.push(evm.push(nonce, new byte[0], followedBy(code, arguments), GAS_LIMIT));
    return new BigInteger(1, Evm.createdAddress(nonce++));
  }

  private Action call(BigInteger contract, String signature, BigInteger... arguments) {
    byte[] selector = Arrays.copyOf(Evm.keccak(signature.getBytes(US_ASCII)), Integer.BYTES);
    byte[] address = BigIntegers.asUnsignedByteArray(Evm.ADDRESS_BYTES, contract);
    return evm.push(nonce++, address, followedBy(selector, arguments), GAS_LIMIT);
  }

  private static byte[] followedBy(byte[] start, BigInteger... words) {
    var out = new ByteWriter().writeRaw(start);
    for (BigInteger word : words) {
      out.writeRaw(BigIntegers.asUnsignedByteArray(WORD_BYTES, word));
    }
    return out.toArray();
  }
}
