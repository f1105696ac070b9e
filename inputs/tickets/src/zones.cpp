#include "fare.h"

int zonesCrossed(int from, int to) { return from < to ? to - from : from - to; }
