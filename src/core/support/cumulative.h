// The running integral of a smooth density, from its values and slopes on an even
// grid. Cubic Hermite pieces make the error fall with the fourth power of the step.
#pragma once

#include <algorithm>
#include <utility>

namespace i3p3 {

// Distances, slopes and areas are all in grid steps.
struct GridPoint {
  double value;
  double slope;
  double area;  // up to this point
};

// Fills in the areas, and returns the total.
inline double accumulate_area(GridPoint* points, int count) {
  double sum = 0;
  const double start = points[0].value / 2 - points[0].slope / 12;
  for (int i = 0; i < count; ++i) {
    points[i].area = sum + points[i].value / 2 - points[i].slope / 12 - start;
    sum += points[i].value;
  }
  return points[count - 1].area;
}

// The area from a point to a share t of the way to the next is t value + t^2 slope / 2, plus these
// times t^3 and t^4.
template <class Number>
std::pair<Number, Number> hermite_terms(const Number& rise, const Number& slope,
                                        const Number& next_slope) {
  return {rise - (2 * slope + next_slope) * (1.0 / 3), (slope + next_slope - 2 * rise) * 0.25};
}

inline double area_below(const GridPoint* points, int count, double position) {
  if (!(position > 0)) return 0;
  if (position >= count - 1) return points[count - 1].area;
  const int cell = static_cast<int>(position);
  const double t = position - cell;
  const GridPoint& left = points[cell];
  const GridPoint& right = points[cell + 1];
  const auto [cubic, quartic] = hermite_terms(right.value - left.value, left.slope, right.slope);
  return left.area + t * (left.value + t * (left.slope / 2 + t * (cubic + t * quartic)));
}

// The point of [lo, hi] at which an increasing function reaches `value`.
template <class Increasing>
double bisect(Increasing function, double value, double lo, double hi) {
  for (int i = 0; i < 60; ++i) {
    const double middle = (lo + hi) / 2;
    (function(middle) < value ? lo : hi) = middle;
  }
  return (lo + hi) / 2;
}

}  // namespace i3p3
