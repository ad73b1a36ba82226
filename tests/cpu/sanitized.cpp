// Runs each engine's portable path without Python, and prints the tallies for test_sanitized.py.
// Standard input holds a ball: rows, width, vertices, first root, whether it has triangles, and
// then its adjacency array.
#include <iostream>

#include "heights/sums.hpp"
#include "simd/isa.hpp"
#include "stars/expansion.hpp"
#include "sublattice/code_tables.hpp"

using namespace perco;

void print(const char* name, const Tally& tally) {
  for (const auto& [key, total] : tally) {
    if (!total) continue;
    std::cout << name;
    for (int part : key) std::cout << ' ' << part;
    std::cout << ' ' << narrow<i64>(total) << '\n';
  }
}

int main() {
  const Stop stop;
  const sublattice::Levels levels(11);
  print("site-tables", sublattice::SiteTables(10, portable::kKernels).run(levels, 0, 1, stop));
  // A cache this small is emptied again and again.
  sublattice::CodeTables codes(sublattice::Mode::kBondTables, 11, 1000);
  print("bond-tables", codes.run(levels, 0, 1, stop));

  int rows, width, vertices, first_root, triangles;
  std::cin >> rows >> width >> vertices >> first_root >> triangles;
  std::vector<int> neighbours(rows * width);
  for (int& entry : neighbours) std::cin >> entry;
  const std::vector<u8> degrees(vertices, u8(width));
  const u16 root = 0;

  for (bool bond : {false, true}) {
    const redelmeier::Board board{neighbours.data(), degrees.data(), width, first_root};
    const redelmeier::Problem problem{board, std::size_t(rows), degrees.size(),    bond,
                                      true,  bool(triangles),   {7, 7 * width + 2}};
    print(bond ? "bond-search" : "site-search",
          finish(problem, {&root, 1, 1}, 6, portable::kKernels, stop));
    stars::Expansion expansion(bond, bond ? 8 : 5, 1000, 1000);
    while (expansion.grow()) continue;
    for (std::size_t at = 0; at < expansion.tasks(3); ++at)
      print(bond ? "bond-stars" : "site-stars", expansion.run(at, 3, stop));
    heights::Sums sums(bond, bond ? 7 : 4);
    while (sums.table.grow()) continue;
    print(bond ? "bond-heights" : "site-heights", sums.run(0, 1, stop));
  }
}
