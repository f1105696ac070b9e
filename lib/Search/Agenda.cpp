#include "Agenda.h"

namespace relrepair {

void Agenda::add(std::unique_ptr<Task> Added) {
  Lane &Own = Added->Of->Pending > 0 ? Lanes.back() : Lanes[Added->Is];
  float Priority = Added->Of->Score + Added->Rank;
  Own.Tasks.emplace(Priority, std::move(Added));
}

std::unique_ptr<Task> Agenda::take() {
  Lane *Due = nullptr;
  for (Lane &Next : Lanes)
    if (!Next.Tasks.empty() &&
        (!Due || Next.Spent / Next.Share < Due->Spent / Due->Share))
      Due = &Next;
  if (!Due)
    return nullptr;
  Taken = Due - Lanes.data();
  return std::move(Due->Tasks.extract(Due->Tasks.begin()).mapped());
}

} // namespace relrepair
