// Package precise computes powers, logarithms and trigonometric functions with
// about twice the digits of a float64, and rounds once. Java's results are almost
// always the nearest ones, while Go's are often one off: its Log10(1000) is below 3.
package precise

import "math"

// A wide number is the sum of two, where low is below the last digit of high.
type wide struct{ high, low float64 }

var (
	one  = wide{1, 0}
	ln2  = wide{0.6931471805599453, 2.3190468138462996e-17}
	ln10 = wide{2.302585092994046, -2.1707562233822494e-16}

	halfPi = [...]float64{1.5707963267948966, 6.123233995736766e-17, -1.4973849048591698e-33}
)

func of(x float64) wide { return wide{x, 0} }

func sum(a, b float64) wide {
	s := a + b
	part := s - a
	return wide{s, (a - (s - part)) + (b - part)}
}

func (a wide) neg() wide { return wide{-a.high, -a.low} }

func (a wide) add(b wide) wide {
	s := sum(a.high, b.high)
	return sum(s.high, s.low+a.low+b.low)
}

func (a wide) mul(b wide) wide {
	p := float64(a.high * b.high) // the conversion keeps the compiler from fusing operations
	return sum(p, math.FMA(a.high, b.high, -p)+(a.high*b.low+a.low*b.high))
}

func (a wide) div(b wide) wide {
	q := a.high / b.high
	return sum(q, a.add(b.mul(of(-q))).high/b.high)
}

func exp(x wide) float64 {
	if math.Abs(x.high) > 800 {
		return math.Exp(x.high)
	}
	twos := math.Round(x.high / math.Ln2)
	r := x.add(ln2.mul(of(-twos)))
	series := one
	for n := 19.0; n > 0; n-- {
		series = one.add(series.mul(r).div(of(n)))
	}
	return math.Ldexp(series.high, int(twos))
}

// log sums the series of the inverse hyperbolic tangent.
func log(x float64) wide {
	fraction, twos := math.Frexp(x)
	if fraction < math.Sqrt2/2 {
		fraction, twos = 2*fraction, twos-1
	}
	s := of(fraction - 1).div(sum(fraction, 1))
	square, series := s.mul(s), wide{}
	for n := 35.0; n > 0; n -= 2 {
		series = of(2).div(of(n)).add(series.mul(square))
	}
	return ln2.mul(of(float64(twos))).add(series.mul(s))
}

func isOrdinary(x float64) bool { return x != 0 && !math.IsInf(x, 0) && !math.IsNaN(x) }

// Exp returns e to the power of x.
func Exp(x float64) float64 {
	if !isOrdinary(x) {
		return math.Exp(x)
	}
	return exp(of(x))
}

// Log returns the natural logarithm.
func Log(x float64) float64 {
	if !isOrdinary(x) || x < 0 {
		return math.Log(x)
	}
	return log(x).high
}

// Log10 returns the decimal logarithm.
func Log10(x float64) float64 {
	if !isOrdinary(x) || x < 0 {
		return math.Log(x)
	}
	return log(x).div(ln10).high
}

// Pow returns x to the power of y, with Java's special cases.
func Pow(x, y float64) float64 {
	switch {
	case y == 2:
		return x * x
	case y == -1:
		return 1 / x
	case y == 0.5 && x > 0:
		return math.Sqrt(x)
	case math.IsNaN(y) || math.Abs(x) == 1 && math.IsInf(y, 0):
		return math.NaN()
	case !isOrdinary(x) || !isOrdinary(y) || x < 0 && y != math.Trunc(y) || math.Abs(y) > 1e30 && math.Abs(x) != 1:
		return math.Pow(x, y)
	case x < 0 && math.Mod(y, 2) != 0:
		return -Pow(-x, y)
	}
	return exp(log(math.Abs(x)).mul(of(y)))
}

// sine returns the sine of x plus that many quarter turns.
func sine(x float64, quarters int) wide {
	turns := math.Round(x / halfPi[0])
	r := of(x)
	for _, part := range halfPi {
		r = r.add(of(part).mul(of(-turns)))
	}
	quarters += int(turns)
	factor, n := r, 25.0
	if quarters&1 == 1 {
		factor, n = one, 24 // the cosine
	}
	square, series := r.mul(r).neg(), one
	for ; n > 1; n -= 2 {
		series = one.add(series.mul(square).div(of(n * (n - 1))))
	}
	if quarters&2 == 2 {
		factor = factor.neg()
	}
	return series.mul(factor)
}

// reducible reports whether the digits of halfPi suffice for x.
func reducible(x float64) bool { return x != 0 && math.Abs(x) < 1e9 }

// Sin returns the sine.
func Sin(x float64) float64 {
	if !reducible(x) {
		return math.Sin(x)
	}
	return sine(x, 0).high
}

// Cos returns the cosine.
func Cos(x float64) float64 {
	if !reducible(x) {
		return math.Cos(x)
	}
	return sine(x, 1).high
}

// Tan returns the tangent.
func Tan(x float64) float64 {
	if !reducible(x) {
		return math.Tan(x)
	}
	return sine(x, 0).div(sine(x, 1)).high
}

// angle improves an estimate of the angle of the point (x, y) by one step of Newton's method.
func angle(y, x wide, estimate float64) float64 {
	if size := math.Hypot(x.high, y.high); !isOrdinary(estimate) || size < 1e-100 || size > 1e100 {
		return estimate
	}
	sin, cos := sine(estimate, 0), sine(estimate, 1)
	return estimate + y.mul(cos).add(x.mul(sin).neg()).high/x.mul(cos).add(y.mul(sin)).high
}

func (a wide) sqrt() wide {
	root := math.Sqrt(a.high)
	if !isOrdinary(root) {
		return of(root)
	}
	return sum(root, a.add(of(root).mul(of(-root))).high/(2*root))
}

// leg returns the other side of a right triangle with the hypotenuse 1.
func leg(x float64) wide { return sum(1, x).mul(sum(1, -x)).sqrt() }

// Atan2 returns the angle of the point (x, y).
func Atan2(y, x float64) float64 { return angle(of(y), of(x), math.Atan2(y, x)) }

// Asin returns the inverse sine.
func Asin(x float64) float64 { return angle(of(x), leg(x), math.Asin(x)) }

// Acos returns the inverse cosine.
func Acos(x float64) float64 { return angle(leg(x), of(x), math.Acos(x)) }

// Hypot returns the distance of the point (x, y) from the origin.
func Hypot(x, y float64) float64 {
	if size := math.Hypot(x, y); math.IsNaN(size) || size < 1e-100 || size > 1e100 {
		return size
	}
	return of(x).mul(of(x)).add(of(y).mul(of(y))).sqrt().high
}
