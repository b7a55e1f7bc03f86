package widget

import (
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"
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
func (m *Menu) Search() {
	m.Items = m.Find(m.Query.Value())
	m.At = 0
}

// Filter makes the menu searchable among the items that it has now, by [Match].
func (m *Menu) Filter() {
	all := m.Items
	m.Find = func(query string) []Item {
		if query == "" {
			return all
		}
		return Match(all, query)
	}
}

// Move goes to the next item, or the previous one if way is -1, and round the ends.
func (m *Menu) Move(way int) { m.At = wrap(m.At+way, len(m.Items)) }

// Jump goes to an item, or the nearest that there is.
func (m *Menu) Jump(to int) { m.At = max(min(to, len(m.Items)-1), 0) }

// Complete makes the query the completion of the item in hand.
func (m *Menu) Complete() {
	item, _ := m.Selected()
	m.Query.Set(item.Completion)
	m.Search()
}

// Type edits the query, and searches again if that changed it.
func (m *Menu) Type(key tea.KeyMsg) {
	before := m.Query.Value()
	m.Query.Type(key)
	if m.Query.Value() != before {
		m.Search()
	}
}

func wrap(at, count int) int { return (at + count) % max(count, 1) }

// Match returns the items that hold every word of a query, in any case. Those
// whose names begin with it come first, and those that only their text and details match last.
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
			strings.HasPrefix(name, query), holdsAll(" "+name, " "), holdsAll(name, ""),
			holdsAll(strings.ToLower(" "+name+" "+item.Text+" "+item.Detail), " "),
		}, true); rank >= 0 {
			ranks[rank] = append(ranks[rank], item)
		}
	}
	return slices.Concat(ranks[:]...)
}
