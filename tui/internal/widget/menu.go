package widget

import (
	"slices"
	"strings"
)

// Menu is a list to choose from.
type Menu struct {
	Title string
	// Verb says what Enter does, for the key bar.
	Verb  string
	Items []Item
	At    int

	// Find, if set, makes the menu searchable: it returns the items for what
	// has been typed into Query. Empty says why there may be none.
	Find  func(query string) []Item
	Query Input
	Empty string
}

// Item is a choice. One with a Heading begins a group.
type Item struct {
	Heading, Name, Text, Detail string
	// Key is a key that does the same.
	Key string
	// Completion, if not empty, is what Tab makes of the query.
	Completion string
	Choose     func()
	// Edit, if set, adjusts the choice before it is made.
	Edit func()
}

// Selected returns the item in hand, unless there are none.
func (m *Menu) Selected() (Item, bool) {
	if len(m.Items) == 0 {
		return Item{}, false
	}
	return m.Items[m.At], true
}

// Search lists the items for the present query.
func (m *Menu) Search() { m.Items, m.At = m.Find(m.Query.Value()), 0 }

// Key moves in the list, or edits the query.
func (m *Menu) Key(key string) {
	const page = 10
	count, searchable := max(len(m.Items), 1), m.Find != nil
	switch item, _ := m.Selected(); {
	case key == "tab" && item.Completion != "":
		m.Query.Set(item.Completion)
		m.Search()
	case key == "up", key == "shift+tab", key == "k" && !searchable:
		m.At = (m.At + count - 1) % count
	case key == "down", key == "tab", key == "j" && !searchable:
		m.At = (m.At + 1) % count
	case key == "pgup":
		m.At = max(m.At-page, 0)
	case key == "pgdown":
		m.At = min(m.At+page, count-1)
	case searchable:
		before := m.Query.Value()
		if m.Query.Key(key); m.Query.Value() != before {
			m.Search()
		}
	case key == "home":
		m.At = 0
	case key == "end":
		m.At = count - 1
	}
}

// Match returns the items that hold every word of a query, in any case. Those
// whose names begin with it come first, and those that only their details match last.
func Match(items []Item, query string) []Item {
	query = strings.ToLower(query)
	words := strings.Fields(query)
	holdsAll := func(text, before string) bool {
		return !slices.ContainsFunc(words, func(word string) bool { return !strings.Contains(text, before+word) })
	}
	var ranks [4][]Item
	for _, item := range items {
		name := strings.ToLower(item.Name)
		item.Heading = ""
		if rank := slices.Index([]bool{
			strings.HasPrefix(name, query), holdsAll(" "+name, " "), holdsAll(name, ""), holdsAll(" "+name+" "+strings.ToLower(item.Detail), " "),
		}, true); rank >= 0 {
			ranks[rank] = append(ranks[rank], item)
		}
	}
	return slices.Concat(ranks[:]...)
}
