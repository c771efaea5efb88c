package dev.nyala.testing.simulation;

import dev.nyala.chain.consensus.voting.SafetyStore;
import dev.nyala.chain.execution.transaction.ExecutionServices;
import dev.nyala.chain.feature.FeatureCatalog;
import dev.nyala.node.Mode;
import dev.nyala.node.NodeCore;
import dev.nyala.node.storage.Folders;
import dev.nyala.protocol.Name;
import dev.nyala.testing.scripted.TestKeys;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** The machines of one simulation and what they share. */
final class Cluster implements Mode {
  private static final String STANDBY = "standby";

  private final World world;
  private final Prologue prologue;
  private final Breakage breakage;
  private final ExecutionServices services;
  private final Internet internet;
  private final Referee referee;
  private final Traitors traitors;
  private final List<Machine> machines = new ArrayList<>();

  Cluster(
      World world,
      Scenario scenario,
      Prologue prologue,
      Breakage breakage,
      ExecutionServices services) {
    this.world = world;
    this.prologue = prologue;
    this.breakage = breakage;
    this.services = services;
    internet = new Internet(world);
    referee = new Referee(world, prologue);
    List<Name> disloyal =
        world.shuffled(scenario.names()).subList(0, world.chance(0.5) ? scenario.maxTraitors() : 0);
    traitors = new Traitors(world, disloyal);

    // The last machine only follows the chain.
    int producing = scenario.producingMachines();
    double meshDensity = world.random().nextDouble();
    List<Name> names = scenario.names();
    for (int i = 0; i <= producing; i++) {
      int index = i;
      List<Name> producers =
          names.stream().filter(name -> names.indexOf(name) % producing == index).toList();
      List<String> peers =
          IntStream.range(0, producing)
              .filter(
                  other ->
                      other != index
                          && (other == (index + 1) % producing || world.chance(meshDensity / 2)))
              .mapToObj(Cluster::hostName)
              .toList();
      NodeConfig config =
          NodeConfig.random(
              world,
              hostName(index),
              producers,
              producers.stream().filter(name -> !disloyal.contains(name)).toList(),
              peers);
      if (scenario.hasGroup() && (index == 0 || index == producing)) {
        addMember(config, producing);
      } else {
        machines.add(new Machine(this, config));
      }
    }
    if (scenario.hasGroup()) {
      NodeConfig first = machines.getFirst().config();
      List<String> peers = IntStream.rangeClosed(0, producing).mapToObj(Cluster::hostName).toList();
      addMember(
          NodeConfig.random(world, STANDBY, first.producers(), first.finalizers(), peers),
          producing);
      first.finalizers().forEach(name -> referee.share(TestKeys.finalizer(name).publicKey()));
    }
  }

  /** The group is the first machine, its standby, and the follower as their witness. */
  private void addMember(NodeConfig config, int follower) {
    List<String> hosts = List.of(hostName(0), STANDBY, hostName(follower));
    machines.add(
        new Machine(this, breakage == Breakage.GROUP_APPROVAL ? config : config.inGroupOf(hosts)));
  }

  private static String hostName(int index) {
    return "node" + index;
  }

  void watch(Machine machine, NodeCore node, NodeProcess process) {
    node.chain().subscribe(referee.watch(machine, node.chain(), process));
    node.chain().subscribe(traitors.follow(machine.config(), node.chain()));
  }

  int traitorCount() {
    return traitors.count();
  }

  World world() {
    return world;
  }

  Prologue prologue() {
    return prologue;
  }

  Breakage breakage() {
    return breakage;
  }

  @Override
  public ExecutionServices services(FeatureCatalog features) {
    return services;
  }

  @Override
  public SafetyStore safety(Folders folders) {
    return breakage.spoil(Mode.super.safety(folders));
  }

  Internet internet() {
    return internet;
  }

  Referee referee() {
    return referee;
  }

  List<Machine> machines() {
    return machines;
  }
}
