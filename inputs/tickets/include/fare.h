#ifndef FARE_H
#define FARE_H

int zonesCrossed(int from, int to);

// In cents. Children pay half.
int fare(int from, int to, int age);

// Up to and including the age of 12.
inline bool isChild(int age) { return age < 12; }

#endif
