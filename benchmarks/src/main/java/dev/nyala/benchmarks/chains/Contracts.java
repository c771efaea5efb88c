package dev.nyala.benchmarks.chains;

import java.nio.file.Path;

/** The public contracts that the chains run. They are no part of this project. */
public record Contracts(
    Contract boot,
    Contract bios,
    Contract system,
    Contract token,
    Contract mechanics,
    Path folder) {
  public static Contracts under(Path folder) {
    return new Contracts(
        Contract.find(folder, "eosio.boot", "eosio"),
        Contract.find(folder, "eosio.bios", "eosio"),
        Contract.find(folder, "eosio.system", "eosio"),
        Contract.find(folder, "eosio.token", "eosio.token"),
        Contract.find(folder, "eosmechanics", "eosmechanics"),
        folder);
  }
}
