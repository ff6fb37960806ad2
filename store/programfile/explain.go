package programfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"reflect"
	"strconv"
	"strings"

	"github.com/go-json-experiment/json"
	"github.com/go-json-experiment/json/jsontext"

	"credence/domain/program"
)

// explain rewrites a decoder's error in terms of the file's own fields.
func explain(err error, data []byte) error {
	if syntax, ok := errors.AsType[*jsontext.SyntacticError](err); ok {
		before := data[:min(int(syntax.ByteOffset), len(data))]
		cause := fmt.Sprintf("not valid JSON: %v", syntax.Err)
		switch rest := data[len(before):]; {
		case errors.Is(err, jsontext.ErrDuplicateName):
			cause = "this field is given twice"
		case errors.Is(err, io.ErrUnexpectedEOF):
			cause = "the file ends too soon"
		case bytes.HasPrefix(rest, []byte("NaN")) || bytes.HasPrefix(rest, []byte("Inf")):
			cause = "must be a finite number"
		}
		return faultAt(syntax.JSONPointer, fmt.Sprintf("%s (line %d)", cause, 1+bytes.Count(before, []byte("\n"))))
	}
	semantic, ok := errors.AsType[*json.SemanticError](err)
	if !ok {
		return fileFault("%v", err)
	}
	if inner, ok := errors.AsType[*program.Fault](semantic.Err); ok {
		if inner.Field != "" {
			return faultAt(semantic.JSONPointer.AppendToken(inner.Field), inner.Message)
		}
		return faultAt(semantic.JSONPointer, inner.Message)
	}
	switch {
	case errors.Is(err, json.ErrUnknownName):
		return faultAt(semantic.JSONPointer, "unknown field")
	case semantic.GoType == nil || reflect.PointerTo(semantic.GoType).Implements(reflect.TypeFor[json.Unmarshaler]()):
		return faultAt(semantic.JSONPointer, fmt.Sprint(semantic.Err))
	}
	return faultAt(semantic.JSONPointer, "must be "+expected(semantic.GoType))
}

func expected(t reflect.Type) string {
	switch t.Kind() {
	case reflect.String:
		return "a text in quotes"
	case reflect.Bool:
		return "true or false"
	case reflect.Int:
		return "a whole number"
	case reflect.Float64:
		return "a finite number"
	case reflect.Array:
		return fmt.Sprintf("a list of %d numbers", t.Len())
	case reflect.Slice:
		return "a list in square brackets"
	}
	return "an object in braces"
}

// faultAt turns /events/7/results/0 into events[7].results[0].
func faultAt(pointer jsontext.Pointer, message string) error {
	fault := &program.Fault{Event: -1, Message: message}
	var place strings.Builder
	for token := range pointer.Tokens() {
		index, err := strconv.Atoi(token)
		switch {
		case err != nil:
			fmt.Fprintf(&place, ".%.100s", token)
		case place.String() == ".events" && fault.Event < 0:
			fault.Event = index
			place.Reset()
		default:
			fmt.Fprintf(&place, "[%d]", index)
		}
	}
	fault.Field = fmt.Sprintf("%.1000s", strings.TrimPrefix(place.String(), "."))
	return fault
}
