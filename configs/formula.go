package configs

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/expr-lang/expr/ast"
	"github.com/expr-lang/expr/parser"

	"github.com/netpp/netpp/internal/setting"
	"github.com/netpp/netpp/results"
)

// formula is arithmetic on the axes, such as 20 / n. Package expr only parses
// it. It is evaluated here, in float64, so that it can reach nothing else.
type formula struct {
	text  string
	names []string // of the axes that it reads
	value func(axes map[string]float64) float64
}

var (
	operators = map[string]func(x, y float64) float64{
		"+": func(x, y float64) float64 { return x + y }, "-": func(x, y float64) float64 { return x - y },
		"*": func(x, y float64) float64 { return x * y }, "/": func(x, y float64) float64 { return x / y },
		"^": math.Pow, "**": math.Pow,
	}
	functionsOfOne = map[string]func(float64) float64{
		"sqrt": math.Sqrt, "log": math.Log, "exp": math.Exp, "abs": math.Abs, "round": math.Round, "floor": math.Floor, "ceil": math.Ceil,
	}
	functionsOfTwo = map[string]func(x, y float64) float64{"min": math.Min, "max": math.Max}
)

func parseFormula(text string) (*formula, error) {
	if len(text) > maxFormulaLength {
		return nil, fmt.Errorf("an expression can have at most %d characters, got %d", maxFormulaLength, len(text))
	}
	tree, err := parser.Parse(text)
	if err != nil {
		if strings.Count(text, "(") > strings.Count(text, ")") {
			return nil, errors.New("a bracket is not closed; within { } or [ ], an expression with a comma needs quotes")
		}
		cause, _, _ := strings.Cut(err.Error(), "\n")
		return nil, errors.New(cause)
	}
	f := &formula{text: text}
	f.value, err = f.compile(tree.Node)
	return f, err
}

type evaluator = func(axes map[string]float64) float64

func (f *formula) compile(node ast.Node) (evaluator, error) {
	switch node := node.(type) {
	case *ast.IntegerNode:
		return func(map[string]float64) float64 { return float64(node.Value) }, nil
	case *ast.FloatNode:
		return func(map[string]float64) float64 { return node.Value }, nil
	case *ast.IdentifierNode:
		name := strings.TrimPrefix(node.Value, results.TruthPrefix)
		f.names = append(f.names, name)
		return func(axes map[string]float64) float64 { return axes[name] }, nil
	case *ast.UnaryNode:
		if node.Operator == "-" || node.Operator == "+" {
			return f.apply(operators[node.Operator], &ast.IntegerNode{}, node.Node)
		}
	case *ast.BinaryNode:
		if operator := operators[node.Operator]; operator != nil {
			return f.apply(operator, node.Left, node.Right)
		}
	case *ast.BuiltinNode:
		return f.call(node.Name, node.Arguments)
	case *ast.CallNode:
		return f.call(node.Callee.String(), node.Arguments)
	}
	return nil, fmt.Errorf("%.60s is not arithmetic: use numbers, axes, + - * / ^ and functions such as sqrt", node)
}

func (f *formula) call(name string, arguments []ast.Node) (evaluator, error) {
	switch ofOne, ofTwo := functionsOfOne[name], functionsOfTwo[name]; {
	case ofOne != nil && len(arguments) == 1:
		return f.apply(func(x, _ float64) float64 { return ofOne(x) }, arguments[0], &ast.IntegerNode{})
	case ofTwo != nil && len(arguments) == 2:
		return f.apply(ofTwo, arguments[0], arguments[1])
	case ofOne != nil || ofTwo != nil:
		return nil, fmt.Errorf("%s cannot take %d arguments", name, len(arguments))
	}
	return nil, setting.Unknown("function", name, slices.Concat(slices.Sorted(maps.Keys(functionsOfOne)), slices.Sorted(maps.Keys(functionsOfTwo))))
}

func (f *formula) apply(operator func(x, y float64) float64, left, right ast.Node) (evaluator, error) {
	x, err := f.compile(left)
	if err != nil {
		return nil, err
	}
	y, err := f.compile(right)
	return func(axes map[string]float64) float64 { return operator(x(axes), y(axes)) }, err
}

// evaluate returns the formula's value as text, given the axes that are numbers.
func (f *formula) evaluate(axes map[string]float64) (string, error) {
	for _, name := range f.names {
		if _, known := axes[name]; !known {
			return "", setting.Unknown("numeric axis", name, slices.Sorted(maps.Keys(axes)))
		}
	}
	x := f.value(axes)
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return "", fmt.Errorf("the result is %v, which is not a finite number", x)
	}
	// Rounding error must not turn 0.1·3 into another cell than 0.3, or 0.1·30 into a fraction.
	if short := strconv.FormatFloat(x, 'g', 15, 64); short == strconv.FormatFloat(x, 'g', 12, 64) {
		return short, nil
	}
	return strconv.FormatFloat(x, 'g', -1, 64), nil
}
