package block

import "sync"

// cache computes each value once, however many goroutines ask for it.
type cache[T any] struct {
	mutex  sync.Mutex
	values map[string]func() (T, error)
}

func (c *cache[T]) get(key string, compute func() (T, error)) (T, error) {
	c.mutex.Lock()
	value, found := c.values[key]
	if !found {
		if c.values == nil {
			c.values = map[string]func() (T, error){}
		}
		value = sync.OnceValues(compute)
		c.values[key] = value
	}
	c.mutex.Unlock()
	return value()
}

// keyOf turns a list of indices into a map key.
func keyOf(indices []int) string {
	key := make([]byte, 0, 4*len(indices))
	for _, i := range indices {
		key = append(key, byte(i), byte(i>>8), byte(i>>16), byte(i>>24))
	}
	return string(key)
}
